import { statSync } from 'node:fs';
import { InputError } from '../model/errors.js';
import { findTraceFiles } from './files.js';
import { IologWriter } from './iolog-writer.js';
import { summarizeTrace, type TraceSummary } from './summary.js';

function checkOutput(output: string, inputs: readonly string[]): void {
  let existing;
  try {
    existing = statSync(output);
  } catch {
    return;
  }
  if (!existing.isFile()) throw new InputError(`${output} is not a plain file. Give -o a file's name.`);
  if (
    inputs
      .map((input) => statSync(input))
      .some(({ dev, ino }) => dev === existing.dev && ino === existing.ino)
  )
    throw new InputError(`${output} is one of the traces to convert. Give -o another name.`);
}

/** Writes any trace as one fio iolog. */
export async function convertTrace(
  names: readonly string[],
  output: string,
  version: 2 | 3,
  columns?: string,
): Promise<TraceSummary> {
  const files = findTraceFiles(names);
  checkOutput(output, files);
  const writer = new IologWriter(output, version);
  try {
    const summary = await summarizeTrace(files, { columns }, (events) =>
      events.forEach((event) => writer.add(event.device, event)),
    );
    writer.finish();
    return summary;
  } finally {
    writer.discard();
  }
}
