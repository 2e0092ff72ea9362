import { expect, test } from 'vitest';
import { Request } from '../../../src/engine/native/backend.js';
import { InPieces } from '../../../src/engine/native/worker/pieces.js';
import { GIB } from '../../../src/model/units.js';

/** Gives the pieces as offset, position in the buffer and length, and the whole one's result. */
function issue(lengthBytes, file, resultOf = (piece) => piece.lengthBytes) {
  const pieces = [];
  const queued = [];
  const whole = Object.assign(new Request(0, 0), { offsetBytes: 100, lengthBytes });
  const backend = new InPieces({ requests: [whole], files: [file] }, () => ({
    queue(piece) {
      pieces.push([piece.offsetBytes - 100, piece.memoryOffsetBytes, piece.lengthBytes]);
      queued.push(Object.assign(piece, { result: resultOf(piece, pieces.length) }));
    },
    reap: () => queued.pop(),
  }));
  backend.queue(whole);
  expect(backend.reap()).toBe(whole);
  return { pieces, result: whole.result };
}

const small = { namespace: { maxTransferBytes: 4096 } };

test('a block above 1 GiB goes through one buffer again and again', () => {
  expect(issue(2.5 * GIB, {})).toEqual({
    pieces: [
      [0, 0, GIB],
      [GIB, 0, GIB],
      [2 * GIB, 0, GIB / 2],
    ],
    result: 2.5 * GIB,
  });
});

test("a block above the drive's largest command goes through its buffer once", () => {
  expect(issue(5120, small).pieces).toEqual([
    [0, 0, 4096],
    [4096, 4096, 1024],
  ]);
});

test.each([
  [-5, -5],
  [512, 4608],
])('a second piece that gives %d ends the I/O with %d', (second, result) => {
  expect(issue(16_384, small, (_, number) => (number === 2 ? second : 4096))).toMatchObject({
    pieces: { length: 2 },
    result,
  });
});
