import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RunError } from '../../src/index.js';
import { runOf, SMALL_SIM, storedRun } from '../support/recipes.js';

const three =
  "for (const description of 'abc') await test({ ...r, description, runTime: 2, queueDepth: 1 });";
const faulty = (cause) => ({
  target: `${SMALL_SIM},fault=${cause},faultIn=2,faultAt=1s`,
  precondition: false,
});
const statuses = (tests) => tests.map(({ status }) => status);

test.each(['io-error', 'short-io', 'disk-full', 'device-vanished', 'hung-io'])(
  '%s fails its test with cause, offset and time, and stops the run',
  async (cause) => {
    const { error, tests, directory } = await runOf(three, faulty(cause));
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(/^"b" failed .* during measure\./);
    expect(statuses(tests)).toEqual(['complete', 'failed']);
    expect(tests[1].failure).toMatchObject({ cause, phase: 'measure', offsetBytes: expect.any(Number) });
    expect(tests[1].failure.atSeconds).toBeGreaterThanOrEqual(1);
    expect(tests[1].streams[0].read).toBeUndefined();
    expect(storedRun(directory).status).toBe('failed');
    expect(existsSync(join(directory, 'report.xlsx'))).toBe(true);
  },
);

test('keepGoing moves on to the next test', async () => {
  const { outcome, tests } = await runOf(three, { ...faulty('io-error'), keepGoing: true });
  expect(statuses(tests)).toEqual(['complete', 'failed', 'complete']);
  expect(outcome.failures).toHaveLength(1);
});

test('a recipe cannot catch a failure and carry on', async () => {
  const body =
    "for (const description of 'abc') await test({ ...r, description, runTime: 2, queueDepth: 1 }).catch(() => {});";
  const { error, tests } = await runOf(body, faulty('io-error'));
  expect(error).toBeInstanceOf(RunError);
  expect(statuses(tests)).toEqual(['complete', 'failed']);
});

test('a command that fails stops the run, and its output is kept', async () => {
  const body = `await exec({ description: 'tool', command: [process.execPath, '-e', 'console.log(process.argv[1]); process.exit(7)', '$(a) b'] });
    await test({ ...r, description: 'a' });`;
  const { error, tests, directory } = await runOf(body);
  expect(error.message).toContain('"tool" ended with status 7');
  expect(tests).toEqual([]);
  expect(readFileSync(join(directory, 'command-0001-tool.log'), 'utf8').trim()).toBe('$(a) b');
});

test('a background command that ended early is noted beside the test', async () => {
  const body = `await background({ description: 'load', command: [process.execPath, '-e', 'process.exit(2)'] });
    await exec([process.execPath, '-e', 'setTimeout(() => {}, 1500)']);
    await test({ ...r, description: 'a' });`;
  const [{ warnings }] = (await runOf(body, { precondition: false })).tests;
  expect(warnings).toEqual([{ kind: 'background-ended', detail: '"load" ended with status 2' }]);
});
