import { loadRcp } from '../../src/recipe/rcp/load.js';
import { writeFiles } from './recipe-files.js';
import { recordSteps } from './recording-host.js';

export const READS = `write_percentage => 0, access_pattern => 'random', block_size => '4K', queue_depth => 1, run_time => 5`;

/** `source` is the text of a.rcp, or several files by name. */
export function recordRcp(source, host) {
  return recordSteps(loadRcp(writeFiles(typeof source === 'string' ? { 'a.rcp': source } : source)), host);
}
