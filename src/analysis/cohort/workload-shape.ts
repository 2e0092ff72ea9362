import { createHash } from 'node:crypto';
import { sum } from 'simple-statistics';
import type { TestResult } from '../../model/results/results.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { KIB } from '../../model/units.js';
import type { Workload } from '../../model/workload/workload.js';

/** The columns that say what a test or stream did. */
export interface Shape {
  'R Mix'?: number;
  'W Mix'?: number;
  'Access Size'?: number;
  Alignment?: number;
  'Access Type'?: string;
  QD?: number;
  Compressibility?: number;
  'Requested Rate (IOPS)'?: number;
  'Requested Rate (MB/sec)'?: number;
}

/** Tests with an equal signature ran the same load but for the setting that it is named after. */
export interface Signatures {
  depth?: string;
  size?: string;
  placement?: string;
}

/** In both units where every I/O has one size. */
function requestedRate({ rateLimit, blockSizeBytes, blockSizes }: Partial<Workload>): Shape {
  if (!rateLimit) return {};
  const { unit, perSecond } = rateLimit;
  const ioBytes = blockSizes ? undefined : blockSizeBytes;
  const [ios, bytes] =
    unit === 'ios'
      ? [perSecond, ioBytes && perSecond * ioBytes]
      : [ioBytes && perSecond / ioBytes, perSecond];
  return { 'Requested Rate (IOPS)': ios, 'Requested Rate (MB/sec)': bytes && bytes / 1e6 };
}

function streamShape({ workload, read, write, trim }: StreamResult): Shape {
  const { blockSizeBytes, blockSizes, alignmentBytes, percentRandom } = workload;
  const ios = sum([read, write, trim].map((direction) => direction?.ios ?? 0));
  // A trace, or another tool's log, may not state its mix.
  const share = (part: number | undefined): number | undefined =>
    ios > 0 ? Math.round((100 * (part ?? 0)) / ios) : undefined;
  const writeMix = workload.writePercentage ?? share(write?.ios);
  const trimMix = workload.trimPercentage ?? share(trim?.ios) ?? 0;
  return {
    'R Mix': writeMix === undefined ? undefined : Math.max(0, 100 - writeMix - trimMix),
    'W Mix': writeMix,
    'Access Size': blockSizes || !blockSizeBytes ? undefined : blockSizeBytes / KIB,
    Alignment: alignmentBytes ? alignmentBytes / KIB : undefined,
    'Access Type': percentRandom && percentRandom < 100 ? 'mixed' : workload.accessPattern,
    QD: workload.queueDepth,
    Compressibility: workload.compressibility,
    ...requestedRate(workload),
  };
}

/** Of several streams: the summed depths and rates, the mean mixes, and the rest where they agree. */
export function shapeOf(streams: readonly StreamResult[]): Shape {
  const shapes = streams.map(streamShape);
  if (shapes.length <= 1) return shapes[0] ?? {};
  const shared = <Key extends keyof Shape>(key: Key): Shape[Key] =>
    shapes.every((shape) => shape[key] === shapes[0]![key]) ? shapes[0]![key] : undefined;
  const total = (key: Exclude<keyof Shape, 'Access Type'>, divisor: number): number | undefined =>
    shapes.some((shape) => shape[key] === undefined)
      ? undefined
      : sum(shapes.map((shape) => shape[key]!)) / divisor;
  return {
    'R Mix': total('R Mix', shapes.length),
    'W Mix': total('W Mix', shapes.length),
    'Access Size': shared('Access Size'),
    Alignment: shared('Alignment'),
    'Access Type': shapes.every((shape) => shape['Access Type'])
      ? (shared('Access Type') ?? 'mixed')
      : undefined,
    QD: total('QD', 1),
    Compressibility: shared('Compressibility'),
    'Requested Rate (IOPS)': total('Requested Rate (IOPS)', 1),
    'Requested Rate (MB/sec)': total('Requested Rate (MB/sec)', 1),
  };
}

export function signaturesOf({ streams, background, latencySearch }: TestResult): Signatures {
  function without(...settings: (keyof Workload)[]): string {
    const blank = Object.fromEntries(settings.map((setting) => [setting, undefined]));
    const loads = streams.map(({ workload }) => ({ ...workload, ...blank, threads: undefined }));
    return createHash('sha256').update(JSON.stringify(loads)).digest('base64').slice(0, 12);
  }
  if (streams.length !== 1 || background?.length || latencySearch) return { placement: without('placement') };
  return {
    depth: without('queueDepth'),
    size: without('blockSizeBytes', 'alignmentBytes'),
    placement: without('placement'),
  };
}

/** The kinds of work that a buyer tells apart, in the order that they are shown. */
export const WORKLOAD_CLASSES = [
  ...['random', 'sequential'].flatMap((type) => ['reads', 'mixes', 'writes'].map((mix) => `${type} ${mix}`)),
  'other loads',
];

export function workloadClass(shape: Shape): string {
  const [type, writeMix] = [shape['Access Type'], shape['W Mix']];
  if (writeMix === undefined || (type !== 'random' && type !== 'sequential')) return 'other loads';
  return `${type} ${shape['R Mix'] === 100 ? 'reads' : writeMix === 100 ? 'writes' : 'mixes'}`;
}
