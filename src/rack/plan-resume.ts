import { join, resolve } from 'node:path';
import { resume, type ResumeOptions } from '../api/resume.js';
import { lockRun } from '../api/run-lock.js';
import { plan as planNewRun } from '../api/run.js';
import type { Plan } from '../runner/plan/plan.js';
import { isRunDirectory } from '../store/read-run.js';
import { endingOfError, type Member, type Rack } from './rack.js';
import { readRackRecord } from './record.js';

/** Takes `resume` as far as its plan. Undefined for a run that is complete. */
async function planOfResume(options: ResumeOptions, signal: AbortSignal): Promise<Plan | undefined> {
  let planned: Plan | undefined;
  const onPlan = (plan: Plan): never => {
    planned = plan;
    throw new Error('Only the plan was wanted.');
  };
  await resume(options, { signal, onPlan }).catch((error: unknown) => {
    if (!planned) throw error;
  });
  return planned;
}

/** Plans what is left of a rack. A member that cannot go on, its drive being gone, holds up no other. */
export async function planRackResume(
  { directory: given, ...changes }: Omit<ResumeOptions, 'yes'>,
  signal: AbortSignal,
): Promise<Rack> {
  const directory = resolve(given);
  const record = readRackRecord(directory);
  (await lockRun(directory))();
  const rack: Rack = { ...record, directory, isNew: false, members: [], settled: [] };
  const cameFrom = process.cwd();
  try {
    process.chdir(record.workingDirectory);
  } catch {
    // Runs that began hold absolute paths, and need it only for their recipe's commands.
    rack.workingDirectory = cameFrom;
  }
  try {
    for (const { name, options } of record.runs) {
      const job: Member['job'] = isRunDirectory(join(directory, name))
        ? { resume: { ...changes, directory: join(directory, name) } }
        : { run: { ...options, stopOnStep: undefined, ...changes, results: directory } };
      try {
        const plan = await ('run' in job
          ? planNewRun(job.run, { signal })
          : planOfResume(job.resume, signal));
        if (plan) rack.members.push({ name, plan, job });
        else rack.settled.push({ name, state: 'complete' });
      } catch (error) {
        signal.throwIfAborted();
        rack.settled.push(endingOfError(name, error));
      }
    }
  } finally {
    process.chdir(cameFrom);
  }
  return rack;
}
