import { expect } from 'vitest';

/** For `toMatchObject`: each number to this many decimals. */
export const near = (values, decimals = 3) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [
      key,
      typeof value === 'number' ? expect.closeTo(value, decimals) : value,
    ]),
  );

export function expectWithin(actual, expected, share) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(share);
}
