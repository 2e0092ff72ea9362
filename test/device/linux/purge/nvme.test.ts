import { expect, test } from 'vitest';
import { nvmeErasers } from '../../../../src/device/linux/purge/nvme.js';
import { mockNvme } from '../../../support/mock-drives.js';

const [NEVER, COMPLETE, RUNNING, FAILED] = [0, 1, 2, 3];

/** The log's first entry is read before the command is sent. */
async function sanitize(sanitizeLog, { sanicap = 3, secondsPerPoll = 1 } = {}) {
  let seconds = 0;
  const clock = { seconds: () => seconds, sleep: async () => (seconds += secondsPerPoll) };
  const sentAt = [];
  const { run, sent } = mockNvme({
    sanicap,
    allocated: [1],
    sanitizeLog,
    onCommand: () => sentAt.push(seconds),
  });
  const [eraser] = await nvmeErasers({ run, path: 'mock', id: 1 }, 'RIG1', clock);
  await eraser.erase(new AbortController().signal);
  return { sent, sentAt, seconds };
}

test('a sanitize is polled until the drive says that it is complete', async () => {
  const { sent, seconds } = await sanitize([
    [0xffff, NEVER],
    [0, RUNNING],
    [30_000, RUNNING],
    [0xffff, COMPLETE],
  ]);
  expect([sent, seconds]).toEqual([[['sanitize', 'mock', '--sanact=2', '--ause']], 2]);
});

test('a drive that only erases its key is sent that action', async () => {
  expect((await sanitize([[0xffff, COMPLETE]], { sanicap: 1 })).sent[0]).toContain('--sanact=4');
});

test('the count of passes and the erased flag, above the status bits, are not taken for status', async () => {
  expect(
    (
      await sanitize([
        [0xffff, NEVER],
        [5, 0x100 | RUNNING],
        [0xffff, 0x108 | COMPLETE],
      ])
    ).seconds,
  ).toBe(1);
});

test("an earlier run's sanitize is waited for", async () => {
  expect(
    (
      await sanitize([
        [1, RUNNING],
        [2, RUNNING],
        [0xffff, COMPLETE],
      ])
    ).sentAt,
  ).toEqual([2]);
});

test.each([FAILED, NEVER])('a sanitize that ends with status %i fails', async (status) => {
  await expect(
    sanitize([
      [0xffff, COMPLETE],
      [9, RUNNING],
      [0xffff, status],
    ]),
  ).rejects.toThrow(`with status ${status}`);
});

test('a sanitize that stands still fails', async () => {
  await expect(
    sanitize(
      [
        [0xffff, NEVER],
        [32_768, RUNNING],
      ],
      { secondsPerPoll: 3600 },
    ),
  ).rejects.toThrow('stood at 50% for six hours');
});
