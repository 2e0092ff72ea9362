import { plan } from '../../api/run.js';
import { InputError } from '../../model/errors.js';
import type { PreparationMethod } from '../../model/results/steady-state.js';
import { formatBytes, formatSeconds } from '../../model/units.js';
import type { RunOptions } from '../../runner/options.js';
import type { Plan } from '../../runner/plan/plan.js';

export type Preparations = Record<PreparationMethod, Pick<Plan, 'seconds' | 'bytesWritten'>>;

/** Planning again runs the recipe's code again, which a short run is not worth. */
const LEAST_SECONDS = 600;
const MOST_FAST_SHARE = 0.8;

/** The cost of each method, if fast would save much. */
export async function comparePreparations(
  options: RunOptions,
  planned: Plan,
): Promise<Preparations | undefined> {
  if (planned.seconds < LEAST_SECONDS) return undefined;
  const costOf = async (preparation: PreparationMethod): Promise<Preparations['fast']> => {
    const { seconds, bytesWritten } =
      options.preparation === preparation ? planned : await plan({ ...options, preparation });
    return { seconds, bytesWritten };
  };
  try {
    const both = { strict: await costOf('strict'), fast: await costOf('fast') };
    return both.fast.seconds <= MOST_FAST_SHARE * both.strict.seconds ? both : undefined;
  } catch (error) {
    // A recipe may refuse the flag.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function describePreparations({ strict, fast }: Preparations): string {
  const cost = ({ seconds, bytesWritten }: Preparations['fast']): string =>
    `about ${formatSeconds(seconds)} and ${formatBytes(bytesWritten)}`;
  return `With --preparation fast it takes ${cost(fast)}; with strict, ${cost(strict)}.\n`;
}
