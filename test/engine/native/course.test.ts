import { expect, test } from 'vitest';
import { runVirtually } from './virtual-thread.js';

const MS = 1e6;
const initials = (ios) => ios.map(({ operation }) => operation[0]).join('');

test('flushes have a latency of their own', () => {
  const slowFlush = (_, index) => (index % 2 ? 9 * MS : MS);
  const { result } = runVirtually({ queueDepth: 1, flushEveryWrites: 1 }, 0.105, slowFlush);
  expect(result.flushes).toBe(10);
  expect(result.flushLatency).toMatchObject({ minNs: 9 * MS, maxNs: 9 * MS, sumNs: 90 * MS });
  expect(result.flushLatency.histogram.counts).toEqual([10]);
  expect(result.write.latency.maxNs).toBe(MS);
});

test.each([
  ['as fast as it can', {}, 1000],
  ['at a rate', { rateLimit: { unit: 'ios', perSecond: 4 } }, 4],
])('a stream that runs %s keeps to its delay and its time', (_, pace, iops) => {
  const { result, ios } = runVirtually(
    { ...pace, queueDepth: 1, delaySeconds: 1, runSeconds: 2 },
    5,
    () => MS,
  );
  expect([ios[0].atNs, ios.at(-1).atNs]).toEqual([1e9, 3e9 - 1e9 / iops]);
  expect([result.seconds, result.write.ios]).toEqual([2, 2 * iops]);
});

test('a stream whose delay outlasts the measurement has no figures', () => {
  const { result } = runVirtually({ delaySeconds: 2 }, 1, () => MS);
  expect([result.seconds, result.write]).toEqual([1, undefined]);
});

test.each([
  ['its limit', { ioLimitBytes: 8 * 4096 }, 1],
  ['its time', { runSeconds: 0.0015 }, 1],
  ['the measurement', {}, 0.0015],
])(
  'when %s ends a stream, the last flush follows every write and counts in its seconds',
  (_, end, seconds) => {
    const { result, ios } = runVirtually({ ...end, flushAtEnd: true }, seconds, (_, index) =>
      index === 8 ? 98 * MS : MS,
    );
    expect([initials(ios), ios[8].depth]).toEqual(['wwwwwwwwf', 1]);
    expect([result.write.ios, result.flushes, result.seconds]).toEqual([8, 1, 0.1]);
  },
);
