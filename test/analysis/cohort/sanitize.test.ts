import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { counters, drive, measured, report, savedFile } from '../../support/cohorts.js';
import { scratchDirectory } from '../../support/scratch.js';
import { workbookParts } from '../../support/workbooks.js';

const SECRETS = /zebra|quokka|okapi|narwhal|ibex|tapir|dingo|drivescore-test-/i;

function telltale(number) {
  const host = 16e6;
  const device = {
    model: `Zebra X${number}`,
    serial: `QUOKKA000${number}`,
    firmware: 'OKAPI7',
    path: '/dev/disk/by-id/tapir',
  };
  const writer = (name) => ({ name, writePercentage: 100, iops: 10_000 });
  const tests = [
    measured('zebra_x1 on /mnt/dingo/file', [writer('snQUOKKA0001'), writer('C:\\dingo\\log')], {
      counters: counters({ host, nand: number * host, modelFamily: 'Ibex series', ratedCycles: 3000 }),
      background: ['dingo --poll'],
      warnings: [{ kind: 'note', detail: 'see dingo' }],
      limits: { 'Drive Write Amplification': { max: 1.5 } },
    }),
    measured(
      'on narwhal',
      {},
      number === 2 ? { status: 'failed', failure: { cause: 'io-error', message: 'dingo broke' } } : {},
    ),
  ];
  return drive(device.model, tests, {
    device,
    host: { name: `narwhal.lab${number}.example` },
    directory: join(scratchDirectory(), 'tapir'),
  });
}

async function everythingWritten(inputs, sanitize) {
  const fioLogsDirectory = scratchDirectory();
  const limitsFile = savedFile('limits.yaml', 'Zebra X2 only: { IOPS Total: { min: 1 } }');
  const outcome = await report(inputs, {
    sanitize,
    formats: ['xlsx', 'html', 'csv', 'xml'],
    fioLogsDirectory,
    limitsFile,
  });
  const { xlsx, ...others } = outcome.paths;
  const texts = {
    ...Object.fromEntries(
      Object.entries(others).map(([format, path]) => [format, readFileSync(path, 'utf8')]),
    ),
    xlsx: Object.values(workbookParts(xlsx)).join(),
    logs: readdirSync(fioLogsDirectory, { recursive: true }).join(),
    summary: outcome.summary,
  };
  return { ...outcome, leaks: Object.keys(texts).filter((format) => SECRETS.test(texts[format])) };
}

test('no model, serial, firmware, host or path is left in any format, and the key tells who is who', async () => {
  const inputs = [telltale(1), telltale(2)];
  expect((await everythingWritten(inputs, false)).leaks).toHaveLength(7);
  const { leaks, key, rows, tables } = await everythingWritten(inputs, true);
  expect(leaks).toEqual([]);
  expect(key).toEqual({ 'Device A': `Zebra X1 (${inputs[0]})`, 'Device B': `Zebra X2 (${inputs[1]})` });
  expect(rows[0]).toMatchObject({
    'Display Name': 'Device A',
    'Test Description': '[hidden] on [path]',
    'IOPS Total': 20_000,
  });
  expect(rows[0]).not.toHaveProperty('Drive Write Amplification');
  expect(tables.Limits[0]).toMatchObject({ Result: 'pass', Value: null, Margin: null });
});

test("one drive's summary names no serial or host either", async () => {
  expect((await everythingWritten([telltale(1)], true)).leaks).toEqual([]);
});
