// One start of fio: the job file goes in, and a report without errors, or an IoFault, comes out.
import { closeSync, existsSync, openSync, readSync, symlinkSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { type FioJob, type FioOutput, splitFioOutput } from '../../../parsers/fio/json-document.js';
import { describeFioFailure, hasFailed } from '../../../parsers/fio/json-failure.js';
import { InputError, IoFault, messageOf } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { readText } from '../../system/read-text.js';
import { writeAtomically } from '../../system/write-atomically.js';
import type { Invocation } from '../external/external-load.js';
import { describeExit, supervise } from '../external/supervise.js';
import { jobFile, type JobFileSettings, spellPath } from './job-file.js';

export interface FioSettings extends JobFileSettings {
  path: string;
  hangSeconds?: number;
}

/** A path that a job file cannot spell is reached through a link with a plain name. */
function fileNamesOf({ jobs, workDirectory }: Invocation): string[] {
  return jobs.map(({ region }, index) => {
    // resolve() would end a Windows disk's name with a backslash.
    const path = isAbsolute(region.path) ? region.path : resolve(region.path);
    const spelt = spellPath(path);
    if (spelt !== undefined) return spelt;
    const link = `target-${index + 1}`;
    try {
      symlinkSync(path, join(workDirectory, link));
    } catch (error) {
      throw new InputError(
        `fio would misread the path ${path}, and no link to it can be made (${messageOf(error)}). Use a plainer path.`,
      );
    }
    return link;
  });
}

/** fio's status line shows rates only while I/O completes. */
function statusWatcher(consoleFile: string): () => boolean {
  const buffer = Buffer.alloc(65_536);
  let position = 0;
  return () => {
    const file = openSync(consoleFile, 'r');
    const length = readSync(file, buffer, 0, buffer.length, position);
    closeSync(file);
    position += length;
    return /\b[rwt]=[1-9]/.test(buffer.toString('latin1', 0, length));
  };
}

function readOutput(reportFile: string, consoleFile: string): FioOutput {
  const textOf = (file: string): string =>
    existsSync(file) ? readText(file, BOUNDS.resultFileBytes).text : '';
  const errors = textOf(consoleFile).replace(/Jobs: \d+ .*?(\[eta [^\]]*\]|$) */gm, '');
  try {
    const output = splitFioOutput(textOf(reportFile), reportFile);
    return { ...output, messages: `${errors}\n${output.messages}`.replace(/\n\s*\n/g, '\n').trim() };
  } catch (error) {
    throw new IoFault(messageOf(error), { cause: 'generator-failed' });
  }
}

/** One entry for each job. Undefined when it was ended early and left no report. */
export async function runFio(
  invocation: Invocation,
  settings: FioSettings,
  verifying: boolean,
): Promise<{ entries: FioJob[]; endedEarly: boolean } | undefined> {
  const { jobs, seconds, savedStem, workDirectory } = invocation;
  const [jobPath, reportFile, consoleFile] = [
    `${savedStem}.fio`,
    `${savedStem}.fio.json`,
    join(workDirectory, 'console.txt'),
  ];
  await writeAtomically(
    jobPath,
    jobFile({ jobs, fileNames: fileNamesOf(invocation), seconds, verifying }, settings),
  );
  // A resumed test must not find the report of its first attempt.
  await writeAtomically(reportFile, '');
  const command = [
    settings.path,
    '--output-format=json+',
    `--output=${reportFile}`,
    '--eta=always',
    '--eta-interval=1',
    jobPath,
  ];
  const exit = await supervise(
    {
      name: 'fio',
      command,
      cwd: workDirectory,
      outputFile: consoleFile,
      hangSeconds: settings.hangSeconds,
      hasProgressed: statusWatcher(consoleFile),
    },
    invocation,
  );
  const { document, messages } = readOutput(reportFile, consoleFile);
  if (messages !== '') await writeAtomically(`${savedStem}.fio.txt`, `${messages}\n`);
  const entries = document?.jobs ?? [];
  const failed = entries.find(hasFailed);
  const signalled = !exit.endedEarly && messages.includes('terminating on signal');
  const badExit = describeExit('fio', exit);
  if (!failed && !badExit && !signalled && entries.length === jobs.length)
    return { entries, endedEarly: exit.endedEarly };
  if (!failed && exit.endedEarly) return undefined;

  const { message, ...details } = describeFioFailure(messages, failed);
  const summary = signalled
    ? 'fio was stopped by a signal from elsewhere'
    : (badExit ?? 'fio left no whole report');
  throw new IoFault(failed ? message : `${summary}. ${message}`, {
    ...details,
    stream: failed && jobs[entries.indexOf(failed)]?.name,
  });
}
