import type { FigureName } from '../../model/results/columns.js';
import type { CohortTest, Drive } from '../cohort/cohort.js';

/** How much each figure of each test counts: the metric's weight times the test's. */
export interface Policy {
  name: string;
  /** `scaled` is StorScore's worst-to-best scale; `relative` is a geometric mean of ratios. */
  method: 'scaled' | 'relative';
  metrics: Partial<Record<FigureName, number>>;
  testWeight(test: CohortTest): number;
  /** From a file: what in it has no effect on this score, and so may be a slip. */
  slips?(score: Score, tests: readonly CohortTest[]): string[];
}

/** One figure of one test, as a part of a score. */
export interface Term {
  test: CohortTest;
  metric: FigureName;
  /** The weights of a score's terms add up to 1. */
  weight: number;
  /** What a drive earns here: 0 to 100 when scaled, and 1 for matching the reference when relative. */
  rate(value: number): number;
}

export interface Score {
  policy: Policy;
  terms: Term[];
  /** A drive that cannot be scored is absent. */
  values: Map<Drive, number>;
  /** The drives that have a figure for every term, and against which any other is placed. */
  peers: readonly Drive[];
}

const GENERAL_METRICS = { 'MB/sec Total': 2, '50th Percentile Total': 1, '5-nines Percentile Total': 1 };

function bingWeight({ shape }: CohortTest): number {
  if (!shape['R Mix']) return 1;
  const favoured = [
    shape['Access Type'] === 'random',
    shape['Access Size'] === 8 || shape['Access Size'] === 64,
    shape.QD === 1 || shape.QD === 2,
  ];
  return 2 + favoured.filter(Boolean).length;
}

export const STORSCORE_POLICIES: Policy[] = [
  { name: 'General', method: 'scaled', metrics: GENERAL_METRICS, testWeight: () => 1 },
  {
    name: 'Bing',
    method: 'scaled',
    metrics: {
      ...GENERAL_METRICS,
      '2-nines Percentile Total': 1,
      '3-nines Percentile Total': 1,
      '4-nines Percentile Total': 1,
      '6-nines Percentile Total': 1,
    },
    testWeight: bingWeight,
  },
  {
    name: 'Azure',
    method: 'scaled',
    metrics: GENERAL_METRICS,
    testWeight: ({ shape }) => (shape['W Mix'] === 30 ? 5 : 1),
  },
];

/** Its tail is three nines: fio and DiskSpd both state it, and a test of 10,000 I/Os can measure it. */
export const RELATIVE_POLICY: Policy = {
  name: 'Relative',
  method: 'relative',
  metrics: { 'MB/sec Total': 2, '50th Percentile Total': 1, '3-nines Percentile Total': 1 },
  testWeight: () => 1,
};

/** Drive writes per day where every drive with a write amplification has them, and else that amplification. */
export function endurancePolicy(drives: readonly Drive[]): Policy {
  const rated = drives.every((drive) =>
    [...drive.tests.values()].every(
      ({ figures }) => !figures['Drive Write Amplification'] || figures['DWPD 5yr'],
    ),
  );
  return {
    name: 'Endurance',
    method: 'relative',
    metrics: { [rated ? 'DWPD 5yr' : 'Drive Write Amplification']: 1 },
    testWeight: ({ shape }) => (shape['W Mix'] === 0 ? 0 : 1),
  };
}

/** The terms that `isScored` accepts, with the whole weight shared out among just those. */
export function weighTerms(
  policy: Policy,
  tests: readonly CohortTest[],
  isScored: (test: CohortTest, metric: FigureName) => boolean,
): Omit<Term, 'rate'>[] {
  const metrics = Object.entries(policy.metrics) as [FigureName, number][];
  const terms = tests
    .flatMap((test) =>
      metrics.map(([metric, weight]) => ({ test, metric, weight: weight * policy.testWeight(test) })),
    )
    .filter(({ test, metric, weight }) => weight > 0 && isScored(test, metric));
  const total = terms.reduce((sum, { weight }) => sum + weight, 0);
  return terms.map((term) => ({ ...term, weight: term.weight / total }));
}
