import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan, run } from '../../../src/index.js';
import { shippedRecipeNames } from '../../../src/recipe/find.js';
import { packagePath } from '../../../src/system/package.js';
import { drivescore } from '../../support/cli.js';
import { storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { hasLoops, hugeLoopDisk, loopDisk } from './loop.js';

const INDUSTRY = [
  ...[
    'jesd219',
    'snia-idle-recovery',
    'snia-cross-stimulus',
    'snia-demand-intensity',
    'snia-composite',
    'datacenter',
  ],
  ...['trim-rate', 'skew', 'latency-under-load', 'write-cache', 'streams', 'preparation-check'],
];
const BRIEFLY = ['--demo-mode', '--test-time-override', '0.1', '--yes', '--raw-disk', '--test-id', 'run'];

describe.skipIf(!hasLoops)('on a loop device', () => {
  test.each(INDUSTRY)('%s runs with --demo-mode', async (recipe) => {
    const { disk, image } = await loopDisk(2 ** 26);
    const cwd = join(image, '..');
    const { exitCode, stderr } = await drivescore(['run', recipe, '--target', disk, ...BRIEFLY], { cwd });
    expect(exitCode, stderr).toBe(0);
    expect(new Set(storedTests(join(cwd, 'results/run')).map(({ status }) => status))).toEqual(
      new Set(['complete']),
    );
  });

  test("a recording of jesd219's load has the standard's sizes and zones", async () => {
    const [{ disk }, results] = [await loopDisk(2 ** 26), scratchDirectory()];
    const recipe =
      writeRecipe(`const { jesd219 } = await import(${JSON.stringify(packagePath('recipes/lib/common.ts'))});
      await test({ description: 'recorded', ...jesd219(target), queueDepth: 32, ioSize: '300M', recordTrace: true });`);
    await run({
      recipe,
      target: disk,
      results,
      testId: 'run',
      yes: true,
      rawDisk: true,
      precondition: false,
    });
    const trace = readdirSync(join(results, 'run')).find((name) => name.endsWith('.iolog'));
    const lines = readFileSync(join(results, 'run', trace), 'utf8').matchAll(/ (read|write) (\d+) (\d+)$/gm);
    const ios = Array.from(lines, ([, operation, offset, bytes]) => ({
      operation,
      at: offset / 2 ** 26,
      bytes: Number(bytes),
    }));
    const expectShare = (percent, isOne) =>
      expect(Math.abs((100 * ios.filter(isOne).length) / ios.length - percent)).toBeLessThan(1);
    const sizes = { 0.5: 4, 1: 1, 1.5: 1, 2: 1, 2.5: 1, 3: 1, 3.5: 1, 4: 67, 8: 10, 16: 7, 32: 3, 64: 3 };
    for (const [kibibytes, percent] of Object.entries(sizes))
      expectShare(percent, ({ bytes }) => bytes === kibibytes * 1024);
    expectShare(50, ({ at }) => at < 0.05);
    expectShare(30, ({ at }) => at >= 0.05 && at < 0.2);
    expectShare(40, ({ operation }) => operation === 'read');
  });

  test('every shipped recipe plans on 122 TB, and so does verify of 4K blocks', async () => {
    const { disk } = await hugeLoopDisk(122.88e12);
    const verified = writeRecipe("await test({ ...w, description: 'verified', verify: true });");
    for (const recipe of [...shippedRecipeNames(), verified]) {
      const planned = await plan({ recipe, target: disk, targetType: recipe === 'stress' ? 'hdd' : 'ssd' });
      expect(planned.seconds, recipe).toSatisfy((seconds) => seconds > 0 && Number.isFinite(seconds));
    }
  });
});
