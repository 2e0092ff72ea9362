import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type JobFileLine, parseFioJob } from '../../../parsers/fio/job-file.js';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Problems } from '../../model/problems.js';
import { didYouMean } from '../../model/text/suggest.js';
import { readText } from '../../system/read-text.js';
import { formatLocation, type RecipeHost, type SourceLocation } from '../program.js';
import { expandVariables, Job, type Setting } from './job.js';
import { ALIASES, OFF_VALUES, OPPOSITES, OPTION_NAMES, REFUSED, SET_ASIDE } from './option-names.js';
import { engineOf } from './workload.js';

/** Files that each include the next many times multiply, however shallow the nesting. */
const MAX_INCLUDES = 20_000;

type Line = Exclude<JobFileLine, { kind: 'include' }> & { file: string };

function refusal(at: SourceLocation, message: string): InputError {
  return new InputError(`${formatLocation(at)}: ${message}`);
}

/** Beside the file that names it, or else in the current directory, where fio looks. */
export function findBeside(file: string, name: string): string {
  const candidates = [name, name.replaceAll('\\', '/')].flatMap((path) => [
    resolve(dirname(file), path),
    resolve(path),
  ]);
  return candidates.find((path) => existsSync(path)) ?? candidates[0]!;
}

function* linesOf(path: string, host: RecipeHost): Generator<Line> {
  let includes = 0;
  function* expand(file: string, text: string, depth: number): Generator<Line> {
    host.usesFile(file);
    for (const entry of parseFioJob(text)) {
      if (entry.kind !== 'include') {
        yield { ...entry, file };
        continue;
      }
      const at = { file, line: entry.line };
      if (depth >= BOUNDS.includeDepth)
        throw refusal(
          at,
          `includes are nested more than ${depth} deep. Check whether a file includes itself.`,
        );
      if (++includes > MAX_INCLUDES) throw refusal(at, `there are over ${MAX_INCLUDES} includes. Use fewer.`);
      let included: [string, string];
      try {
        const found = findBeside(file, expandVariables(entry.path));
        included = [found, readText(found).text];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        yield { ...at, kind: 'mistake', message: error.message };
        continue;
      }
      yield* expand(...included, depth + 1);
    }
  }
  yield* expand(path, readText(path).text, 0);
}

function assign(settings: Map<string, Setting>, typed: string, setting: Setting): void {
  const name = ALIASES.get(typed) ?? typed;
  const pair: readonly string[] = OPPOSITES.find((names) => names.some((one) => one === name)) ?? [];
  for (const other of pair) settings.delete(other);
  settings.set(name, setting);
}

/** False for a job of an engine that we lack, which is the reason for any options of its own. */
function checkOptions(job: Job, problems: Problems): boolean {
  if (job.text('ioengine') !== undefined && engineOf(job) === undefined) return false;
  for (const [name, { at }] of job.settings) {
    if (!OPTION_NAMES.includes(name)) {
      const advice =
        didYouMean(name, OPTION_NAMES) || ' Remove it; options of other I/O engines are not supported.';
      problems.add(refusal(at, `"${name}" is not an option that drivescore knows.${advice}`));
    }
    if (SET_ASIDE.has(name) && job.written(name) !== '0') job.warn(name, `ignored; ${SET_ASIDE.get(name)}.`);
    if (REFUSED.has(name) && !['0', 'none', OFF_VALUES.get(name)].includes(job.word(name) ?? '0'))
      job.refuse(name, `this changes the workload, and is not supported. ${REFUSED.get(name)}.`);
  }
  return true;
}

/** The jobs in order. As in fio, a `[global]` section applies to the jobs below it. */
export function readJobs(path: string, host: RecipeHost, problems: Problems): Job[] {
  const warned = new Set<string>();
  const warnOnce: RecipeHost['warn'] = (message, at) => {
    const key = `${formatLocation(at)} ${message}`;
    if (!warned.has(key)) host.warn(message, at);
    warned.add(key);
  };
  const globals = new Map<string, Setting>();
  const jobs: Job[] = [];
  let current: Map<string, Setting> | undefined;
  for (const entry of linesOf(path, host)) {
    const at = { file: entry.file, line: entry.line };
    if (entry.kind === 'mistake') problems.add(refusal(at, entry.message));
    else if (entry.kind === 'option') {
      if (!current) {
        problems.add(
          refusal(at, `${entry.name} stands before any section. Put [global] or a job's [name] above it.`),
        );
        current = globals;
      }
      if (current.size > OPTION_NAMES.length)
        throw refusal(at, 'this section has more options than fio does. Check that it is a job file.');
      // fio names a job after its section, whatever the global name is.
      if (entry.name !== 'name' || current !== globals)
        assign(current, entry.name, { value: entry.value, at });
    } else if (entry.name.toLowerCase().startsWith('global')) current = globals;
    else if (jobs.length >= BOUNDS.steps)
      throw refusal(at, `there are over ${BOUNDS.steps} jobs. Use fewer.`);
    else jobs.push(new Job(entry.name, at, (current = new Map(globals)), warnOnce, problems));
  }
  if (jobs.length === 0)
    problems.add(refusal({ file: path }, 'there is no job. Add a section, like [reads], below [global].'));
  return jobs.filter((job) => checkOptions(job, problems));
}
