// Tests that belong on one chart.
import { formatBlockSize, KIB } from '../../model/units.js';
import { unusedName } from '../names.js';
import { type CohortTest, type Drive, groupBy } from './cohort.js';

/** Tests that differ only in depth, or only in block size. */
export interface Sweep {
  label: string;
  /** By rising depth, or size in KiB. */
  points: { x: number; test: CohortTest }[];
}

interface PlacementPair {
  unplaced: CohortTest;
  placed: CohortTest;
}

function labelOf({ shape }: CohortTest, axis: 'depth' | 'size'): string {
  const writeMix = shape['W Mix'];
  const mix = writeMix === 0 ? 'reads' : writeMix === 100 ? 'writes' : `${writeMix ?? '?'}% writes`;
  const load = `${shape['Access Type'] ?? ''} ${mix}`.trim();
  if (axis === 'size') return `${load}, depth ${shape.QD ?? '?'}`;
  return `${shape['Access Size'] ? formatBlockSize(shape['Access Size'] * KIB) : 'mixed sizes,'} ${load}`;
}

/** The sweep with the most points comes first. */
export function findSweeps(tests: readonly CohortTest[], axis: 'depth' | 'size'): Sweep[] {
  const xOf = ({ shape }: CohortTest): number => (axis === 'depth' ? shape.QD : shape['Access Size']) ?? 0;
  const plain = tests.filter((test) => test.signatures[axis] && xOf(test) > 0);
  const sweeps: Sweep[] = [];
  for (const family of groupBy(plain, (test) => test.signatures[axis]).values()) {
    const points = [...groupBy(family, xOf)]
      .map(([x, [test]]) => ({ x, test: test! }))
      .sort((a, b) => a.x - b.x);
    if (points.length < 2) continue;
    const label = unusedName(labelOf(family[0]!, axis), (name) =>
      sweeps.some((sweep) => sweep.label === name),
    );
    sweeps.push({ label, points });
  }
  return sweeps.sort((a, b) => b.points.length - a.points.length);
}

/** Each test that asked for placement, with the test that ran the same load without. */
export function findPlacementPairs(drives: readonly Drive[], tests: readonly CohortTest[]): PlacementPair[] {
  const asked = new Set(
    tests.filter(({ key }) => drives.some((drive) => drive.tests.get(key)?.facts.Placement)),
  );
  return [...asked].flatMap((placed) => {
    const unplaced = tests.find(
      (test) => !asked.has(test) && test.signatures.placement === placed.signatures.placement,
    );
    return unplaced ? [{ unplaced, placed }] : [];
  });
}
