import { hostname } from 'node:os';
import { strToU8, zipSync } from 'fflate';
import { InputError } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import { writeAtomically } from '../../system/write-atomically.js';
import { say } from '../terminal/messages.js';
import { anonymize } from './anonymize.js';
import { gather } from './gather.js';

export interface DiagnosticsArguments {
  inputs: string[];
  output: string;
}

export async function writeDiagnostics({ inputs, output }: DiagnosticsArguments): Promise<void> {
  if (typeof output !== 'string' || !/\.zip$/i.test(output))
    throw new InputError(`-o ${output} must name one file that ends in .zip.`);
  const files = Object.entries(anonymize(await gather(inputs), hostname())).map(
    ([name, value]) => [name, strToU8(JSON.stringify(value, undefined, 1))] as const,
  );
  await writeAtomically(output, zipSync(Object.fromEntries(files)));
  say(
    `Gathered ${files.length} JSON files. Serials, host names, paths, commands and recipes' text are removed;\n` +
      'models, firmware, test names and figures are not. Nothing was sent: look inside, then attach it to your report.',
  );
  process.stdout.write(`${printable(output)}\n`);
}
