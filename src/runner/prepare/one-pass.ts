import type { Job, Progress } from '../../engine/engine.js';
import type { SteadyState } from '../../model/results/steady-state.js';
import type { Region } from '../../model/workload/region.js';
import { deriveSeed } from '../../model/workload/seed.js';
import type { Stream } from '../../model/workload/workload.js';
import { likelyFlashBytes } from '../plan/flash-size.js';
import { type OnePassPlan, planOnePass } from '../plan/one-pass-plan.js';
import { choosePlacement } from '../plan/placement.js';
import type { RunContext } from '../run-context.js';
import { totalOf } from '../status.js';
import { fill } from './fill.js';
import { Slowdown } from './slowdown.js';

/** A slowdown this near to where it was expected, as a share of the data, teaches nothing. */
const NEAR_SHARE = 0.02;

/** A pass that has been written, for the ageing that checks it. */
export interface WrittenPass {
  record: NonNullable<SteadyState['onePass']>;
  /** Give it the ageing's progress, and call `learn` at the end. */
  see(progress: Progress): void;
  learn(): void;
}

function divide(
  { streams, writers }: OnePassPlan,
  shares: readonly Region[],
  seed: number,
): { jobs: Job[]; rest: { region: Region; stream: Stream }[] } {
  const jobs: Job[] = [];
  const rest = streams.flatMap((stream, index) => {
    const [share, writer] = [shares[index]!, writers[index]];
    if (!writer) return { region: share, stream };
    const region = {
      ...share,
      offsetBytes: share.offsetBytes + writer.offsetBytes,
      lengthBytes: writer.lengthBytes,
    };
    const order = { onePass: true };
    jobs.push({ name: stream.name, workload: writer.workload, region, order, seed: deriveSeed(seed, index) });
    const endBytes = region.offsetBytes + region.lengthBytes;
    return [
      { ...share, lengthBytes: region.offsetBytes - share.offsetBytes },
      { ...share, offsetBytes: endBytes, lengthBytes: share.offsetBytes + share.lengthBytes - endBytes },
    ].map((part) => ({ region: part, stream }));
  });
  return { jobs, rest: rest.filter(({ region }) => region.lengthBytes > 0) };
}

/** Writes the steady state of uniform random writes onto a purged drive, and every block of the layout with it. */
export async function writeOnePass(
  planned: OnePassPlan,
  shares: readonly Region[],
  context: RunContext,
): Promise<WrittenPass> {
  const { conditioner, status, signal, device } = context;
  const { streams } = planned;
  const { lengthBytes, sectorBytes } = shares[0]!;
  const { wear } = context.drive;
  const plan =
    planOnePass(streams, lengthBytes, sectorBytes, wear.flashBytes ?? likelyFlashBytes(context)) ?? planned;
  const { jobs, rest } = divide(plan, shares, deriveSeed(context.seed, 'one pass'));
  if (rest.length > 0) {
    const regions = rest.map(({ region }) => region);
    await fill(
      regions,
      rest.map(({ stream }) => stream),
      1,
      context,
    );
  }

  const slowdown = new Slowdown(plan.dataBytes);
  const see = (progress: Progress): void => slowdown.see(totalOf(progress.jobs).bytes, progress.seconds);
  const load = { label: 'one-pass', jobs, placement: choosePlacement(streams, context)?.route };
  status.show('one-pass', { fraction: 0 });
  const active = await conditioner.start(load, signal);
  let end: Progress;
  try {
    end = await active.hold({
      seconds: Infinity,
      onTick(progress) {
        device.watch?.();
        see(progress);
        status.show('one-pass', { progress, fraction: totalOf(progress.jobs).bytes / plan.writeBytes });
      },
    });
  } finally {
    await active.stop();
  }
  see(end);
  slowdown.nextLoad();
  wear.note(load, end);
  return {
    record: {
      seconds: end.seconds,
      bytesWritten: plan.writeBytes,
      spareShare: plan.writeBytes / plan.dataBytes - 1,
    },
    see,
    learn() {
      const { atBytes = plan.writeBytes } = slowdown;
      if (Math.abs(atBytes - plan.writeBytes) > NEAR_SHARE * plan.dataBytes)
        wear.flashBytes = plan.restBytes + atBytes;
    },
  };
}
