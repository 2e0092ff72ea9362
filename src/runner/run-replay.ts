import type { Warning } from '../model/warnings.js';
import { testLabel } from '../store/file-names.js';
import type { MeasuredStep, Replay } from './check-step.js';
import { measureObserved } from './observe.js';
import { prepare } from './prepare.js';
import type { RunContext } from './run-context.js';
import { jobsOn, TestLoad } from './test-load.js';
import { type Outcome, preparedFacts } from './test-result.js';

/** What was wrapped, aligned or skipped. It is whole only once `feeds` has been told the regions' sizes. */
export function replayNotes({ notes }: Replay): Warning[] {
  return notes.map((detail) => ({ kind: 'note', detail }));
}

export async function runReplay(
  step: Extract<MeasuredStep, { kind: 'replay' }>,
  context: RunContext,
): Promise<Outcome> {
  const { replay } = step;
  const [{ ordinal, description }] = step.tests;
  const prepared = await prepare(step, replay.shares, replay.streams, context);
  const shares = replay.streams.map(({ share }) => prepared.shares[share]!);
  const jobs = jobsOn(shares, replay.streams, context);
  const load = new TestLoad(testLabel(ordinal, description), prepared.shares[0]!, context);
  try {
    const steadyState = context.state.needsPrecondition(step)
      ? await load.precondition(jobs, step)
      : undefined;
    const feeds = replay.feeds(jobs.map(({ region }) => region.lengthBytes));
    await load.start(jobs.map((job, index) => ({ ...job, feed: feeds[index] })));
    context.status.stepEndsIn(replay.seconds);
    const seconds = context.settings.testTimeOverride ?? Infinity;
    const measured = await measureObserved(load, { seconds }, context);
    return {
      ...preparedFacts(prepared),
      steadyState,
      ...measured,
      warnings: [...replayNotes(replay), ...measured.warnings],
    };
  } finally {
    await load.stop();
  }
}
