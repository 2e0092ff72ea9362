import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findPowerMeter } from '../../../src/device/health/power.js';
import { scratchDirectory } from '../../support/scratch.js';

function hwmon(sensors) {
  const root = scratchDirectory();
  Object.entries(sensors).forEach(([name, microwatts], index) => {
    const directory = join(root, `hwmon${index}`);
    mkdirSync(directory);
    writeFileSync(join(directory, 'name'), `${name}\n`);
    writeFileSync(join(directory, 'power1_average'), `${microwatts}\n`);
  });
  return root;
}

const ipmitool = (state) => async (name, args) => {
  expect([name, ...args].join(' ')).toBe('ipmitool -I open dcmi power reading');
  return {
    stdout: `    Instantaneous power reading:      212 Watts\n    Power reading state is:    ${state}\n`,
  };
};

test("ACPI's meter gives the system's power, and a GPU's sensor does not", async () => {
  const meter = await findPowerMeter(ipmitool('activated'), hwmon({ amdgpu: 30e6, power_meter: 187.5e6 }));
  expect(await meter.readWatts()).toBe(187.5);
});

test('ipmitool is asked when hwmon has no reading', async () => {
  const meter = await findPowerMeter(ipmitool('activated'), hwmon({ power_meter: 0 }));
  expect(await meter.readWatts()).toBe(212);
});

test('a controller whose readings are switched off is no meter', async () => {
  expect(await findPowerMeter(ipmitool('deactivated'), hwmon({}))).toEqual({
    unavailable: expect.any(String),
  });
});
