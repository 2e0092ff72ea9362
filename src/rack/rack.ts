import type { ResumeOptions } from '../api/resume.js';
import { Interrupted, messageOf } from '../model/errors.js';
import type { RunOptions } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';

/** One target of a rack, planned and ready to run. */
export interface Member {
  /** Of its line in the live view, and of its directory within the rack's. */
  name: string;
  plan: Plan;
  job: { run: RunOptions } | { resume: ResumeOptions };
}

export interface Ending {
  name: string;
  /** `paused` is by `--stop-on-step`. */
  state: 'complete' | 'paused' | 'interrupted' | 'failed';
  /** Why it is not complete. */
  message?: string;
}

/** Runs that go side by side on one host, each in a directory of its own below `directory`. */
export interface Rack {
  directory: string;
  /** What relative paths in the members' options start from. */
  workingDirectory: string;
  isNew: boolean;
  /** Every member's options, as the rack began. */
  runs: { name: string; options: RunOptions }[];
  members: Member[];
  /** On resume: the members that are done, or cannot go on. */
  settled: Ending[];
  /** About running side by side. They go into each real drive's results. */
  warnings: string[];
}

export const fellShort = ({ state }: { state: string }): boolean =>
  state === 'failed' || state === 'interrupted';

export function endingOfError(name: string, error: unknown): Ending {
  const interrupted = error instanceof Interrupted;
  return { name, state: interrupted ? 'interrupted' : 'failed', message: messageOf(error) };
}
