import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import ExcelJS from 'exceljs';
import { expect, test } from 'vitest';
import { offBy } from '../../sim/support.js';
import { drivescore } from '../../support/cli.js';
import { commandLineRun } from '../../support/command-line-run.js';
import { isLinux } from '../../support/needs.js';
import { writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const writes = () => writeRecipe(`await test({ description: 'w', ...w, queueDepth: 32, runTime: '5m' });`);

test("the drive's counters fill every endurance and heat column, and every output says simulated", async () => {
  const { totals, directory, stdout, stderr } = await commandLineRun(
    writes(),
    'sim:mixed-use,op=0.25,throttle=60',
  );
  const row = totals.w;
  const waf = row['Drive Write Amplification'];
  expect(row).toMatchObject({
    'Filesystem Write Amplification': expect.closeTo(1, 2),
    'Total Write Amplification': expect.closeTo(waf, 2),
    'NAND Writes (GB)': expect.closeTo(waf * row['GB Write'], 2),
    'NAND Write BW (MB/sec)': expect.closeTo(waf * row['MB/sec Write'], 2),
    'Raw Capacity (GiB)': 1.25,
    Overprovisioning: 25,
    'Rated PE Cycles': 7000,
    'DWPD 3yr': expect.closeTo((7000 * 1.25) / (waf * 365 * 3), 6),
    'DWPD 5yr': expect.closeTo((7000 * 1.25) / (waf * 365 * 5), 6),
    'Wear Range Before': expect.any(Number),
    'Wear Range After': expect.any(Number),
    'Measured QD': expect.closeTo(32, 0),
    'Smart Collector': 'simulator',
    Warnings: expect.stringContaining('throttled'),
  });
  expect(row['Max Temperature (C)']).toSatisfy((celsius) => celsius >= 55 && celsius <= 61);
  expect(row['Throttle Events']).toBeGreaterThan(0);
  expect(row['Throttle Time']).toSatisfy((seconds) => seconds > 60 && seconds < 300);

  const files = ['out.json', 'out.csv', 'out.xml'].map((name) => join(directory, name));
  const report = await drivescore(['report', directory, ...files.flatMap((file) => ['-o', file])]);
  const plan = await drivescore(['plan', '--target', 'sim:']);
  const workbook = await new ExcelJS.Workbook().xlsx.readFile(join(directory, 'report.xlsx'));
  const sheets = ['Summary', 'Raw Data'].map((name) =>
    JSON.stringify(workbook.getWorksheet(name).getSheetValues()),
  );
  const texts = [...files, join(directory, 'report.html'), join(directory, 'run.json')].map((file) =>
    readFileSync(file, 'utf8'),
  );
  for (const text of [stdout, stderr, report.stdout, plan.stdout, ...sheets, ...texts])
    expect(text).toContain('Simulated SSD');
});

test.each([
  ['stuck', /NAND counter is stuck/],
  ['coarse', /too coarse/],
  ['host-only', /no NAND counter/],
  ['none', /no counters/],
])('counters=%s gives a reason and no write amplification', async (counters, reason) => {
  const { totals, stdout } = await commandLineRun(writes(), `sim:mixed-use,counters=${counters}`);
  expect(totals.w).toMatchObject({ 'Drive Write Amplification': null, 'DWPD 3yr': null, Status: 'complete' });
  expect(stdout).toMatch(reason);
});

test.skipIf(!isLinux)("a real run reports the host's CPU use and power, and the measured depth", async () => {
  const [tools, target] = [scratchDirectory(), scratchDirectory()];
  writeFileSync(join(tools, 'ipmitool'), '#!/bin/sh\necho "Instantaneous power reading: 231 Watts"\n', {
    mode: 0o755,
  });
  const recipe = writeRecipe(`await test({ description: 'r', ...r, runTime: 4, precondition: false });`);
  const env = { PATH: tools + delimiter + process.env.PATH };
  const { r } = (await commandLineRun(recipe, target, ['--size', '16M'], { env })).totals;
  expect(r['System Power (W)']).toBe(231);
  expect(r['CPU Util']).toSatisfy((percent) => percent > 0 && percent <= 100);
  expect(offBy(r['Measured QD'], 4)).toBeLessThan(0.75);
});
