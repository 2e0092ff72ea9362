import { closeSync, existsSync, mkdirSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError } from '../model/errors.js';
import { describeFileError } from '../system/file-errors.js';
import { writeAtomically } from '../system/write-atomically.js';
import type { Document } from './document.js';

type Writer = (document: Document) => string | Uint8Array | Promise<Uint8Array>;

/** Each writer is loaded only when it is asked for. */
const FORMATS = new Map<string, () => Promise<Writer>>([
  ['.xlsx', async () => (await import('./workbook/workbook.js')).workbookReport],
  ['.html', async () => (await import('./page/html.js')).htmlReport],
  ['.json', async () => (await import('./writers/json.js')).jsonReport],
  ['.csv', async () => (await import('./writers/csv.js')).csvReport],
  [
    '.jsonl',
    () =>
      import('./writers/ocp.js').then(
        ({ ocpReport }) =>
          ({ analysis, judged }) =>
            ocpReport({ ...analysis, ...judged }),
      ),
  ],
  [
    '.xml',
    () =>
      import('./writers/junit.js').then(
        ({ junitReport, junitXml }) =>
          ({ analysis, suites }) =>
            suites ? junitXml(suites) : junitReport(analysis),
      ),
  ],
]);

/** How our own JSON, CSV and JUnit files begin. */
const REPORT_START =
  /^(\{\n"(Summary|Changes)": \[|\uFEFF?"(Display Name|Test Description)",|<\?xml[^>]*>\s*<testsuites name="drivescore")/;

export const formatOf = (path: string): string => extname(path).toLowerCase();

export function hasReportExtension(path: string): boolean {
  return FORMATS.has(formatOf(path));
}

export function makeDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError(describeFileError('create', path, error));
  }
}

export async function writeOutputs(outputs: readonly string[], document: Document): Promise<void> {
  for (const output of outputs) makeDirectory(dirname(output));
  for (const output of outputs) {
    const write = await FORMATS.get(formatOf(output))!();
    await writeAtomically(output, await write(document));
  }
}

/** Whether this existing file is a report and not a result. No result is a workbook or a web page. */
export function isReport(path: string): boolean {
  try {
    if (!hasReportExtension(path) || !statSync(path).isFile()) return false;
    if (['.xlsx', '.html'].includes(formatOf(path))) return true;
    const [file, start] = [openSync(path, 'r'), Buffer.alloc(128)];
    readSync(file, start);
    closeSync(file);
    return REPORT_START.test(start.toString());
  } catch {
    return false;
  }
}

/** Refuses an output of an unknown format, and one that would replace something that the report reads. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const read = new Set(inputs.filter((path) => existsSync(path)).map((path) => realpathSync.native(path)));
  for (const output of outputs) {
    if (!hasReportExtension(output))
      throw new InputError(`${output} names no format. End it in one of ${[...FORMATS.keys()].join(' ')}.`);
    if (!existsSync(output)) continue;
    if (!statSync(output).isFile()) throw new InputError(`${output} is not a plain file. Name a file.`);
    const real = realpathSync.native(output);
    if (!isReport(output) && (read.has(real) || read.has(dirname(real))))
      throw new InputError(`${output} is one of the inputs, and is not overwritten. Name another output.`);
  }
}
