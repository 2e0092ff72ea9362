import type { FigureName } from '../../model/results/columns.js';
import { KIB } from '../../model/units.js';
import type { Drive, Measurement } from '../cohort/cohort.js';
import type { Method } from '../cohort/method.js';
import { matchesDescription } from '../cohort/test-pattern.js';
import { causesOfMiss } from './causes.js';
import { type Bound, checkBound, type LimitCheck } from './limits.js';

/** A load that a vendor's figure is of. A test of any recipe or tool may have run it. */
interface VendorLoad {
  accessPattern: 'random' | 'sequential';
  writePercentage: number;
  /** The least and the most. */
  blockSizeBytes: [number, number];
  queueDepth: [number, number];
}

const sequential = (writePercentage: number): VendorLoad => ({
  accessPattern: 'sequential',
  writePercentage,
  blockSizeBytes: [128 * KIB, Infinity],
  queueDepth: [32, Infinity],
});
const random = (writePercentage: number, queueDepth: [number, number] = [128, Infinity]): VendorLoad => ({
  accessPattern: 'random',
  writePercentage,
  blockSizeBytes: [4 * KIB, 4 * KIB],
  queueDepth,
});

export const CLAIMS = {
  'sequential read': { load: sequential(0), column: 'MB/sec Total', unit: 'MB/s' },
  'sequential write': { load: sequential(100), column: 'MB/sec Total', unit: 'MB/s' },
  'random read': { load: random(0), column: 'IOPS Total', unit: 'IOPS' },
  'random write': { load: random(100), column: 'IOPS Total', unit: 'IOPS' },
  'random 70/30': { load: random(30), column: 'IOPS Total', unit: 'IOPS' },
  'read latency': { load: random(0, [1, 1]), column: 'Avg Latency Total', unit: 'us' },
  'write latency': { load: random(100, [1, 1]), column: 'Avg Latency Total', unit: 'us' },
  // Vendors rate endurance by small random writes, over a warranty of five years.
  dwpd: { load: random(100), column: 'DWPD 5yr', unit: 'DWPD' },
} as const satisfies Record<string, { load: VendorLoad; column: FigureName; unit: string }>;
export type ClaimName = keyof typeof CLAIMS;

export interface DataSheet {
  path: string;
  /** It may hold `*`. Without it, the sheet is for every run. */
  model?: string;
  /** Each in the unit of its column. */
  claims: Partial<Record<ClaimName, number>>;
  /** How far a figure may fall short, from 0 to 1. */
  tolerance: number;
}

export function isSheetFor({ model }: DataSheet, deviceModel: string | undefined): boolean {
  // A run that does not say its model, as another tool's often does not, is not known to be another.
  return model === undefined || !deviceModel || matchesDescription(model, deviceModel);
}

/** With any of these, a test is not the plain load that vendors measure. */
const DEPARTURES = [
  ...['writeThrough', 'trimPercentage', 'percentRandom', 'blockSizes', 'strideBytes', 'rateLimit', 'think'],
  ...['flushEveryWrites', 'verify', 'placement', 'compressibility', 'dedupePercentage', 'patternHex'],
];

function runs(test: Measurement, wanted: VendorLoad): boolean {
  const { shape, facts } = test;
  const within = (value: number | undefined, [least, most]: [number, number]): boolean =>
    value !== undefined && value >= least && value <= most;
  const fits =
    shape['Access Type'] === wanted.accessPattern &&
    shape['W Mix'] === wanted.writePercentage &&
    within(KIB * (shape['Access Size'] ?? 0), wanted.blockSizeBytes) &&
    within(shape.QD, wanted.queueDepth);
  if (!fits || facts['Background Processes'] || facts['Target Latency']) return false;
  const { load } = JSON.parse(test.method) as Method;
  const skewed = /zipf|pareto|normal|zoned/.test(JSON.stringify(load.distribution ?? null));
  return load.direct !== false && !skewed && DEPARTURES.every((key) => !load[key]);
}

/** Of several that would do, the one that was steady, and then the deepest. */
function testFor({ tests }: Drive, load: VendorLoad): Measurement | undefined {
  const merit = ({ status, facts }: Measurement): number =>
    Number(status === 'complete') + Number(facts['Steady State'] === 'steady');
  return [...tests.values()]
    .filter((test) => runs(test, load))
    .sort((a, b) => merit(b) - merit(a) || b.shape.QD! - a.shape.QD!)[0];
}

function checkClaim(drive: Drive, name: ClaimName, claimed: number, tolerance: number): LimitCheck {
  const { load, column, unit } = CLAIMS[name];
  const [side, unitsPerFigure] = unit === 'us' ? (['max', 1000] as const) : (['min', 1] as const);
  const bound: Bound = { column, side, limit: claimed * (side === 'min' ? 1 - tolerance : 1 + tolerance) };
  const claim = { name, unit, claimed: Number((claimed * unitsPerFigure).toPrecision(12)), unitsPerFigure };
  const test = testFor(drive, load);
  if (!test) {
    const note = 'No test measured this as vendors do. The recipe data-sheet does.';
    return { drive, description: name, bound, claim, result: 'not measured', note };
  }
  const check = checkBound(drive, test.description, test, bound);
  const fresh = load.writePercentage > 0 && load.accessPattern === 'random' && !test.facts['Steady State'];
  const notes = [
    check.note,
    check.result === 'pass' && fresh && 'No steady state is on record, and a fresh drive writes faster.',
    ...(check.result === 'fail' && name !== 'dwpd' ? causesOfMiss(drive, test, column, claimed) : []),
  ];
  return { ...check, claim, note: notes.filter(Boolean).join(' ') || undefined };
}

/** Holds each run to the claims of every sheet that is for its model. */
export function checkClaims(drives: readonly Drive[], sheets: readonly DataSheet[]): LimitCheck[] {
  return drives.flatMap((drive) =>
    sheets
      .filter((sheet) => isSheetFor(sheet, drive.run.device.model))
      .flatMap(({ claims, tolerance }) =>
        (Object.keys(CLAIMS) as ClaimName[]).flatMap((name) => {
          const claimed = claims[name];
          return claimed === undefined ? [] : checkClaim(drive, name, claimed, tolerance);
        }),
      ),
  );
}
