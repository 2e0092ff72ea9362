import { streamFigures } from '../../model/results/figures.js';
import { isSniaSteady, SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBytes } from '../../model/units.js';
import type { Region } from '../../model/workload/region.js';
import { isInOrder } from '../../model/workload/shape.js';
import { testLabel } from '../../store/file-names.js';
import { type CellRound, readRounds, saveRounds } from '../../store/rounds-file.js';
import type { CheckedTest, MeasuredStep } from '../plan/check-step.js';
import type { RunContext } from '../run-context.js';
import { turnoverBytes } from './end-early.js';
import { mergeCounters, mergeRounds } from './merge-rounds.js';
import { measureObserved } from './observe.js';
import { jobsOn, TestLoad } from './test-load.js';
import type { Findings } from './test-result.js';

const TRACKED_FIGURES = { IOPS: 'IOPS Total', 'MB/s': 'MB/sec Total', ms: 'Avg Latency Total' } as const;
/** After a resume, the drive is where it was once the tracked cells are this near their last round. */
const CAUGHT_UP_SHARE = 0.05;

interface Cell {
  test: CheckedTest;
  load: TestLoad;
  tracked: boolean;
  unit: keyof typeof TRACKED_FIGURES;
  values: number[];
  /** The last rounds only. */
  window: CellRound[];
}

function doubtsAboutPlateau(cells: readonly Cell[], writtenBytes: number, capacityBytes: number): Warning[] {
  const workloads = cells.map(({ test }) => test.streams[0]!.workload);
  const fragments = workloads.some((workload) => workload.writePercentage > 0 && !isInOrder(workload));
  if (!fragments || writtenBytes >= capacityBytes) return [];
  const detail = `SNIA's rounds count only time, and wrote ${formatBytes(writtenBytes)} to a drive of ${formatBytes(capacityBytes)}, so writes may still run at a fresh drive's speed`;
  return [{ kind: 'note', detail }];
}

async function runCell(
  { test, load }: Cell,
  seconds: number,
  round: number,
  shares: readonly Region[],
  context: RunContext,
): Promise<CellRound> {
  try {
    await load.start(jobsOn(shares, test.streams, context));
    const { writePercentage, verify } = test.streams[0]!.workload;
    const collectsHealth = context.collectsHealth && writePercentage > 0;
    const detail = `round ${round}, ${test.description}`;
    const measured = await measureObserved(load, { seconds }, { ...context, collectsHealth }, detail);
    if (verify) await load.verifyWritten();
    return measured;
  } finally {
    await load.stop();
  }
}

const valueOf = ({ unit }: Cell, { streams }: CellRound): number =>
  streamFigures(streams)[TRACKED_FIGURES[unit]] ?? 0;

/**
 * SNIA's test loop. Each cell's figures are its last five rounds together. Resume keeps the finished rounds, but has had
 * to prepare the drive again, so a round counts only once the drive has caught up with them.
 */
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

  const { ordinal } = step.tests[0]!;
  const saved = await readRounds(context.directory, ordinal);
  const kept = saved?.cells.length === cells.length ? saved : undefined;
  for (const [index, cell] of cells.entries()) Object.assign(cell, kept?.cells[index]);
  const roundEndSeconds = kept?.endSeconds ?? [];
  let [writtenBytes, behindBy] = [kept?.writtenBytes ?? 0, roundEndSeconds.length];
  while (roundEndSeconds.length < step.maxRounds && unsteady().length > 0) {
    const started = context.clock.seconds();
    const round = new Map<Cell, CellRound>();
    for (const cell of cells)
      round.set(cell, await runCell(cell, step.cellSeconds, roundEndSeconds.length + 1, shares, context));
    const near = (cell: Cell): boolean =>
      Math.abs(valueOf(cell, round.get(cell)!) / cell.values.at(-1)! - 1) <= CAUGHT_UP_SHARE;
    if (behindBy > 0 && !judged.every(near)) {
      behindBy--;
      continue;
    }
    behindBy = 0;
    for (const [cell, measured] of round) {
      writtenBytes += measured.streams[0]!.write?.bytes ?? 0;
      cell.values.push(valueOf(cell, measured));
      if (cell.window.push(measured) > SNIA_WINDOW_ROUNDS) cell.window.shift();
    }
    roundEndSeconds.push((roundEndSeconds.at(-1) ?? 0) + context.clock.seconds() - started);
    const own = cells.map(({ values, window }) => ({ values, window }));
    await saveRounds(context.directory, ordinal, { endSeconds: roundEndSeconds, writtenBytes, cells: own });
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
  if (kept)
    doubts.push({ kind: 'note', detail: 'the rounds were resumed, on a drive that was prepared again' });
  return new Map(
    cells.map(({ test, unit, values, window }) => {
      const { generator, backgroundLoads, warnings: own } = window.at(-1)!;
      const warnings = [...own, ...doubts];
      const stream = mergeRounds(window.map(({ streams }) => streams[0]!));
      const steadyState = {
        ...verdict,
        streams: [{ name: stream.name, unit, rounds: values, steady: isSniaSteady(values) }],
      };
      const counters = mergeCounters(window.map((round) => round.counters));
      return [test, { generator, backgroundLoads, warnings, counters, streams: [stream], steadyState }];
    }),
  );
}
