import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { openInputs } from '../../../src/store/open-inputs.js';
import { near } from '../../support/closeness.js';
import { SAVED_AS, writeFiles } from '../../support/recipe-files.js';
import { STORSCORE_FILES } from '../../support/storscore-files.js';
import { reportedRows } from '../../support/tool-outputs.js';

const directoryOf = (files) => dirname(writeFiles(files));
const rowsOf = (files) => reportedRows(directoryOf(files));
const only = (pattern) =>
  Object.fromEntries(Object.entries(STORSCORE_FILES).filter(([name]) => pattern.test(name)));

test('each of its files reaches the report, and a multi-target log has a row for each target', async () => {
  const [mixed, total, ...streams] = await rowsOf(STORSCORE_FILES);
  expect(total).toMatchObject({
    ...{ 'Display Name': 'Größe SSD', 'Serial Number': '0012E5', Target: 'Total', QD: 6 },
    ...{ 'Background Processes': 'SMART Loop', 'Smart Collector': 'StorageTool' },
    ...near({ 'IOPS Total': 7400, 'Warmup MB/sec Total': 157.2864, 'Steady-State Time': 754 }),
    ...near({ 'CPU Util': 25, 'System Power (W)': 220, 'Partition Size (GB)': 240 }),
    // A "MB" of StorageTool's is 2,048 data units of 512,000 bytes.
    ...near({ 'Filesystem Write Amplification': 1, 'Drive Write Amplification': 3 }, 2),
    ...near({ 'NAND Writes (GB)': 3939 * 1.048576 }),
  });
  expect(streams).toMatchObject([
    { Target: 'E:\\log.dat', 'W Mix': 100, 'Access Size': 128, ...near({ 'IOPS Total': 1000 }) },
    { Target: 'E:\\größe.dat', 'W Mix': 25, 'Access Size': 4, ...near({ 'IOPS Total': 6400 }) },
  ]);
  expect(mixed).toMatchObject({
    ...{ 'Test Description': 'Mixed', 'Test Ordinal': 1, Compressibility: 50 },
    ...near({ 'IOPS Total': 10_000, 'Partition Size (GB)': 400, 'Drive Write Amplification': 2 }),
    Notes: expect.stringContaining('StorScore assumed it'),
  });
});

test.each(SAVED_AS)('saved with %s it gives the same rows', async (_, save) => {
  const files = Object.entries(STORSCORE_FILES).map(([name, text]) => [name, save(text)]);
  const withoutPaths = (rows) => rows.map((row) => ({ ...row, 'Log File': '', Directory: '' }));
  expect(withoutPaths(await rowsOf(Object.fromEntries(files)))).toEqual(
    withoutPaths(await rowsOf(STORSCORE_FILES)),
  );
});

test('only the logs are needed, and smart.txt can name the drive', async () => {
  const [bare] = await rowsOf(only(/^test-Log/));
  expect(bare).toMatchObject(near({ 'IOPS Total': 7400 }));
  expect(bare['Drive Write Amplification'] ?? null).toBeNull();
  expect((await rowsOf(only(/^(test-Log|smart\.)/)))[0]).toMatchObject({ 'Serial Number': 'FROM-SMART' });
});

test('a damaged side file costs only its own columns, and a log that was cut short is a failed test', async () => {
  const rows = await rowsOf({
    ...STORSCORE_FILES,
    'warmup-Log_and_index.txt': 'nonsense',
    'test-Mixed.txt': 'DiskSpd.exe -r -b4K -d60 E:\\a.dat\n',
  });
  expect(rows.slice(0, 2)).toMatchObject([
    { Status: 'failed', Notes: expect.stringContaining('ends before its results do') },
    { ...near({ 'IOPS Total': 7400 }), Notes: expect.stringContaining('warmup-Log_and_index.txt') },
  ]);
});

test("a test of ours lines up with StorScore's, whose name has underscores for spaces", async () => {
  const old = directoryOf(only(/^(test-Log|wmic\.)/));
  const [{ run, tests }] = openInputs([old]);
  const ours = directoryOf({
    'run.json': JSON.stringify({ ...run, device: { kind: 'disk', model: 'New SSD' } }),
    'test-0001-a.json': JSON.stringify({ ...[...tests()][0].test, description: 'Log and index' }),
  });
  const totals = (await reportedRows(ours, old)).filter((row) => row.Target === 'Total');
  expect(totals.map((row) => row['Display Name']).sort()).toEqual(['Größe SSD', 'New SSD']);
  expect(JSON.stringify(totals)).not.toContain('Only some drives');
});
