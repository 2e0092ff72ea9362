import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { PRESETS } from '../../../src/sim/presets.js';
import { parseSimulatorTarget } from '../../../src/sim/settings.js';
import { report, savedFile } from '../../support/cohorts.js';
import { runOf } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

/** Reads are what the drive was given. Writes are from another recipe, prepared strictly, with another seed. */
async function trueFigures(target) {
  const { directory } = await runOf(
    `const long = { ...w, queueDepth: 256, runTime: '20m' };
     await test({ ...long, description: 'a', accessPattern: 'sequential', blockSize: '128K', runTime: '5m' });
     await test({ ...long, description: 'b' });
     await test({ ...long, description: 'c', writePercentage: 30 });
     await test({ ...long, description: 'd', queueDepth: 1 });
     await test({ ...r, description: 'e', queueDepth: 1, runTime: '1m' });`,
    { target, seed: 2 },
  );
  const [sequential, random, mixed, oneWrite, oneRead] = (await report([directory])).rows;
  const given = parseSimulatorTarget(target);
  return [
    ['sequential read', given.read / 1e6, 'MB/s'],
    ['sequential write', sequential['MB/sec Total'], 'MB/s'],
    ['random read', given.iops, 'IOPS'],
    ['random write', random['IOPS Total'], 'IOPS'],
    ['random 70/30', mixed['IOPS Total'], 'IOPS'],
    ['read latency', oneRead['Avg Latency Total'], 'ms'],
    ['write latency', oneWrite['Avg Latency Total'], 'ms'],
    ['dwpd', random['DWPD 5yr'], ''],
  ].filter(([, value]) => value !== null);
}

function sheetOf(figures, better) {
  const line = ([key, value, unit]) => `${key}: ${unit === 'ms' ? value / better : value * better} ${unit}`;
  return savedFile('sheet.yaml', figures.map(line).join('\n'));
}

test.each(Object.keys(PRESETS))(
  '%s passes a sheet of its true figures, and misses each claim of one that is a fifth better',
  async (preset) => {
    const target = `sim:${preset},capacity=256M`;
    const figures = await trueFigures(target);
    const results = scratchDirectory();
    const { outcome, summary } = await run({
      target,
      dataSheet: sheetOf(figures, 1),
      results,
      testId: 'run',
      seed: 1,
    });
    expect(outcome, summary).toBe('pass');
    const { tables, outcomes } = await report([join(results, 'run')], {
      dataSheetFile: sheetOf(figures, 1.2),
    });
    expect(tables.Limits.map(({ Result }) => Result)).toEqual(figures.map(() => 'fail'));
    expect(outcomes[0].outcome).toBe('fail');
  },
);
