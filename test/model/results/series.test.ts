import { expect, test } from 'vitest';
import { SeriesRecorder } from '../../../src/model/results/series.js';

function day(streams) {
  const recorder = new SeriesRecorder(streams);
  for (let second = 0; second < 86_400; second++) recorder.addSecond(1, 4096, 10);
  return recorder.finish();
}

test('a day of one stream is kept second by second', () => {
  expect(day(1)).toMatchObject({ intervalSeconds: 1, ios: { length: 86_400 } });
});

test('a day of 64 streams is coarsened, and loses no I/O', () => {
  const { intervalSeconds, ios, bytes } = day(64);
  expect(intervalSeconds).toBe(32);
  expect(ios).toEqual(Array(2700).fill(32));
  expect(bytes[0]).toBe(32 * 4096);
});
