import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { scratchDirectory } from '../../support/scratch.js';

test('doctor names the backend in use, a tool that it finds, and the cost of one that it does not', async () => {
  const empty = scratchDirectory();
  const doctor = (fio) => drivescore(['doctor'], { env: { PATH: empty, DRIVESCORE_FIO: fio } });
  const [found, missing] = await Promise.all([doctor(process.execPath), doctor(join(empty, 'fio'))]);
  expect([found.exitCode, missing.exitCode]).toEqual([0, 0]);
  expect(found.stdout.match(/Runs use this/g)).toHaveLength(1);
  expect(found.stdout).toMatch(/ok +fio +.*node/);
  expect(missing.stdout).toMatch(/MISSING +fio +No --io-generator fio\. Install fio\./);
});

test('--ceiling measures one thread', async () => {
  const { ceiling } = JSON.parse((await drivescore(['doctor', '--ceiling', '--json'])).stdout);
  expect(ceiling.iopsPerThread).toSatisfy((iops) => Number.isInteger(iops) && iops > 0);
  expect(ceiling.cpuShare).toBeGreaterThan(0);
});
