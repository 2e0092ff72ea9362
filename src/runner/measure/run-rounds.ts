import type { Measurement } from '../../engine/engine.js';
import { streamFigures } from '../../model/results/figures.js';
import { isSniaSteady, SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBytes } from '../../model/units.js';
import type { Region } from '../../model/workload/region.js';
import { isInOrder } from '../../model/workload/shape.js';
import { testLabel } from '../../store/file-names.js';
import type { CheckedTest, MeasuredStep } from '../plan/check-step.js';
import type { RunContext } from '../run-context.js';
import type { WithBackground } from './background.js';
import { turnoverBytes } from './end-early.js';
import { mergeRounds } from './merge-rounds.js';
import { jobsOn, TestLoad } from './test-load.js';
import type { Findings } from './test-result.js';

const TRACKED_FIGURES = { IOPS: 'IOPS Total', 'MB/s': 'MB/sec Total', ms: 'Avg Latency Total' } as const;

interface Cell {
  test: CheckedTest;
  load: TestLoad;
  tracked: boolean;
  unit: keyof typeof TRACKED_FIGURES;
  values: number[];
  /** The last rounds only. */
  window: (Measurement & WithBackground)[];
}

function doubtsAboutPlateau(cells: readonly Cell[], writtenBytes: number, capacityBytes: number): Warning[] {
  const workloads = cells.map(({ test }) => test.streams[0]!.workload);
  const fragments = workloads.some((workload) => workload.writePercentage > 0 && !isInOrder(workload));
  if (!fragments || writtenBytes >= capacityBytes) return [];
  const detail = `SNIA's rounds count only time, and wrote ${formatBytes(writtenBytes)} to a drive of ${formatBytes(capacityBytes)}, so writes may still run at a fresh drive's speed`;
  return [{ kind: 'note', detail }];
}

/** SNIA's test loop. Each cell's figures are its last five rounds together. */
export async function runRounds(
  step: Extract<MeasuredStep, { kind: 'rounds' }>,
  shares: readonly Region[],
  context: RunContext,
): Promise<Map<CheckedTest, Findings>> {
  const runnable = step.tests.filter(({ skipped }) => !skipped);
  const cells = runnable.map((test): Cell => {
    const { track } = step.cells[step.tests.indexOf(test)]!;
    const load = new TestLoad(testLabel(test.ordinal, test.description), shares[0]!, context);
    return { test, load, tracked: track !== undefined, unit: track ?? 'IOPS', values: [], window: [] };
  });
  // Where the drive's sector size rules out every tracked cell, all the others are tracked instead.
  const judged = cells.some(({ tracked }) => tracked) ? cells.filter(({ tracked }) => tracked) : cells;
  const unsteady = (): Cell[] => judged.filter(({ values }) => !isSniaSteady(values));

  const started = context.clock.seconds();
  const roundEndSeconds: number[] = [];
  let writtenBytes = 0;
  while (roundEndSeconds.length < step.maxRounds && unsteady().length > 0) {
    for (const { test, load, unit, values, window } of cells) {
      try {
        await load.start(jobsOn(shares, test.streams, context));
        const detail = `round ${roundEndSeconds.length + 1}, ${test.description}`;
        const measurement = await load.measure('measure', { seconds: step.cellSeconds }, detail);
        if (test.streams[0]!.workload.verify) await load.verifyWritten();
        writtenBytes += measurement.streams[0]!.write?.bytes ?? 0;
        values.push(streamFigures(measurement.streams)[TRACKED_FIGURES[unit]] ?? 0);
        if (window.push(measurement) > SNIA_WINDOW_ROUNDS) window.shift();
      } finally {
        await load.stop();
      }
    }
    roundEndSeconds.push(context.clock.seconds() - started);
  }

  const [culprit] = unsteady();
  const verdict: Omit<SteadyState, 'streams'> = {
    rule: 'snia',
    verdict: culprit ? 'not-steady' : 'steady',
    reason: culprit && `"${culprit.test.description}" had not settled after ${step.maxRounds} rounds`,
    seconds: roundEndSeconds.at(-1)!,
    roundEndSeconds,
    windowRounds: SNIA_WINDOW_ROUNDS,
  };
  const capacityBytes = turnoverBytes(context.device, [shares[0]!.lengthBytes]);
  const doubts = doubtsAboutPlateau(cells, writtenBytes, capacityBytes);
  return new Map(
    cells.map(({ test, unit, values, window }) => {
      const { generator, backgroundLoads, warnings: own } = window.at(-1)!;
      const warnings = [...own, ...doubts];
      const stream = mergeRounds(window.map(({ streams }) => streams[0]!));
      const steadyState = {
        ...verdict,
        streams: [{ name: stream.name, unit, rounds: values, steady: isSniaSteady(values) }],
      };
      return [test, { generator, backgroundLoads, warnings, streams: [stream], steadyState }];
    }),
  );
}
