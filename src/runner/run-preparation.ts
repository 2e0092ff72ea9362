import type { Preparation } from '../model/steps.js';
import { describeWarning, type Warning } from '../model/warnings.js';
import type { CheckedStep } from './check-step.js';
import { prepare, purgeIfNeeded } from './prepare.js';
import type { RunContext } from './run-context.js';
import { withoutLimit } from './run-test.js';
import { jobsOn, TestLoad } from './test-load.js';
import type { Outcome } from './test-result.js';

export type PreparationStep = Extract<CheckedStep, { kind: 'purge' | 'initialize' | 'precondition' }>;

/** A `purge`, `initialize` or `precondition` step. Gives what the next test's results should say of it. */
export async function runPreparation(step: PreparationStep, context: RunContext): Promise<Partial<Outcome>> {
  if (step.kind === 'purge') return { purge: await purgeIfNeeded({ purge: true }, context) };
  const only: Preparation = {
    purge: false,
    initialize: step.kind === 'initialize',
    percentUsed: step.percentUsed,
  };
  if (step.kind === 'initialize')
    return { fillPasses: (await prepare(only, step.streams, [], context)).fillPasses };
  if (step.check.skipped || !context.state.needsPrecondition({ precondition: true })) return {};

  const { shares } = await prepare(only, step.streams.length, step.streams, context);
  const load = new TestLoad('precondition', shares[0]!, context);
  try {
    const { verdict, reason } = await load.precondition(
      jobsOn(shares, step.streams, context).map(withoutLimit),
      step,
    );
    if (verdict === 'steady') return {};
    const warning: Warning = {
      kind: 'not-steady',
      detail: `in the precondition step before it${reason ? `, ${reason}` : ''}`,
    };
    context.status.emit({ type: 'warning', message: describeWarning(warning) });
    return { warnings: [warning] };
  } finally {
    await load.stop();
  }
}
