import type { TestResult } from '../../model/results/results.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import type { Warning } from '../../model/results/warnings.js';
import { sumOf } from '../../model/sum.js';
import type { Rate } from '../../model/units.js';
import { DIRECTIONS } from '../../model/workload/workload.js';

const LEAST_RATE_SHARE = 0.95;

type Delivery = NonNullable<TestResult['backgroundLoads']>[number];

/** `90 IOPS`, `0.25 MB/s`. */
export function rateText({ unit, perSecond }: Rate): string {
  const number = (value: number): number => Number(value.toPrecision(4));
  return unit === 'ios' ? `${number(perSecond)} IOPS` : `${number(perSecond / 1e6)} MB/s`;
}

function deliveryOf(stream: StreamResult): Delivery {
  const parts = DIRECTIONS.flatMap((direction) => stream[direction] ?? []);
  return { ...stream, ios: sumOf(parts, ({ ios }) => ios), bytes: sumOf(parts, ({ bytes }) => bytes) };
}

function shortfall({ workload, seconds, ios, bytes }: Delivery): string | undefined {
  const { rateLimit, arrivals, blockSizeBytes } = workload;
  if (!rateLimit) return undefined;
  const { unit, perSecond } = rateLimit;
  const perIo = unit === 'ios' ? 1 : bytes / ios || (blockSizeBytes ?? 1);
  const dueIos = (perSecond * seconds) / perIo;
  // The last I/O may be in flight at the end, and random arrivals may by chance be few.
  const slackIos = arrivals === 'poisson' ? Math.min(3 * Math.sqrt(dueIos), Math.max(1, dueIos / 2)) : 1;
  if (ios >= LEAST_RATE_SHARE * dueIos || ios >= dueIos - slackIos) return undefined;
  return `${rateText({ unit, perSecond: (ios * perIo) / seconds }).split(' ')[0]} of ${rateText(rateLimit)}`;
}

/** For each paced stream or background load that fell short of its rate. */
export function rateWarnings({ streams, backgroundLoads = [] }: TestResult): Warning[] {
  const own = streams.map((stream) => ({
    stream: streams.length > 1 ? stream.name : undefined,
    detail: stream.workload.rateLimit && shortfall(deliveryOf(stream)),
  }));
  const beside = backgroundLoads.map((load) => {
    const short = shortfall(load);
    return { detail: short && `${short}, by the background load "${load.name}"` };
  });
  return [...own, ...beside].flatMap((each) => (each.detail ? { kind: 'rate-not-reached', ...each } : []));
}
