import { loadFioJob } from '../../src/recipe/fio-job/load.js';
import { writeFiles } from './recipe-files.js';
import { recordSteps } from './recording-host.js';

/** `source` is the text of a.fio, with ` | ` for a line break, or several files by name. The target has 8 GiB. */
export function recordFio(source, host) {
  const files = typeof source === 'string' ? { 'a.fio': source.replaceAll(' | ', '\n') } : source;
  return recordSteps(loadFioJob(writeFiles(files)), host);
}
