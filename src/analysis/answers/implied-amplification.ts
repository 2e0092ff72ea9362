import type { Measurement } from '../cohort/cohort.js';

const COLUMN = 'Implied WAF (estimate)';

/**
 * Gives the tests that ask for it the amplification that would explain their loss of bandwidth: the time that each byte
 * takes beyond the same writes in order, over the time to read and write a byte again. It needs such tests in the run.
 */
export function addImpliedAmplification(tests: readonly Measurement[]): void {
  const asking = tests.filter(({ answer }) => answer?.figures.includes(COLUMN));
  const inOrder = tests.filter(({ shape }) => shape['Access Type'] === 'sequential');
  const best = (writes: number, sizeKib?: number): number =>
    Math.max(
      ...inOrder
        .filter(
          ({ shape }) =>
            shape['W Mix'] === writes && (sizeKib ?? shape['Access Size']) === shape['Access Size'],
        )
        .map(({ figures }) => figures['MB/sec Total'] ?? 0),
    );
  for (const { figures, shape } of asking) {
    const [write, read, alike, own = 0] = [
      best(100),
      best(0),
      best(100, shape['Access Size']),
      figures['MB/sec Write'],
    ];
    if (Math.min(write, read, alike, own) > 0)
      figures[COLUMN] = Math.max(1, 1 + (1 / own - 1 / alike) / (1 / write + 1 / read));
  }
}
