import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { hasSamples, samplePath } from '../../support/needs.js';
import { writeFiles } from '../../support/recipe-files.js';

const [MIB, GIB, DATA_UNIT] = [2 ** 20, 2 ** 30, 512_000];
const bytesOf = (counter) => counter && Number(counter.count) * counter.unitBytes;

/** Host bytes, NAND bytes and degrees Celsius as the file states them, or the reason that it must give. */
const SAMPLES = {
  'nvme-cli/id-ctrl.json': /identity, which has no counters/,
  'nvme-cli/ocp-smart-add-log.json': [/no host writes/, 39_074_645_999_616, undefined],
  'nvme-cli/smart-log-floats.json': [136_157_684 * DATA_UNIT, /no NAND/, 37],
  'nvme-cli/smart-log-sensors.json': [47_217_872 * DATA_UNIT, /no NAND/, 33],
  'nvme-cli/smart-log-strings.json': [136_157_684 * DATA_UNIT, /no NAND/, 37],
  'nvme-cli/smart-log.json': [136_157_684 * DATA_UNIT, /no NAND/, 37],
  'nvme-cli/xnvme-fdp-stats.txt': /not the output of smartctl/,
  'smartctl-json/nvme-micron-7450.json': [1_248_078 * DATA_UNIT, /NVMe logs/, 33],
  'smartctl-json/nvme-samsung-970evo.json': [65_602_088 * DATA_UNIT, /NVMe logs/, 35],
  'smartctl-json/open-failed-windows.json': /Open failed, Error=5/,
  'smartctl-json/sas-hdd-hitachi.json': [292_086_584e6, /hard disk/, 27],
  'smartctl-json/sata-hdd-seagate-exos.json': [385_165_652_077 * 512, /hard disk/, 26],
  'smartctl-json/sata-intel-s4520.json': [1_649_413 * 32 * MIB, 8_211_577 * 32 * MIB, 25],
  'smartctl-json/sata-kingston-a400.json': [398 * GIB, 979 * GIB, 38],
  'smartctl-json/sata-micron-5300.json': [
    130_006_927_240 * 512,
    (4_062_707_571 + 8_824_675_195) * 16_384,
    24,
  ],
  'smartctl-json/sata-samsung-860evo-x.json': [64_777_770_148 * 512, /device table/, 36],
  'smartctl-json/sata-samsung-pm893.json': [652_566_252 * 512, 993_815_616 * 512, 30],
  'smartctl-text/nvme-apostrophes.txt': [49_987_853 * DATA_UNIT, /NVMe logs/, 42],
  'smartctl-text/nvme-dots-decimal-comma.txt': [1_954_515 * DATA_UNIT, /NVMe logs/, 41],
  'smartctl-text/nvme-v6.6-spaces.txt': [852_433 * DATA_UNIT, /NVMe logs/, 34],
  'smartctl-text/nvme-windows-codepage.txt': [16_184_623 * DATA_UNIT, /NVMe logs/, 38],
  'smartctl-text/sas-ssd-samsung-x.txt': [11_472_811e6, /no NAND write counter/, 25],
  'smartctl-text/sata-apacer-windows.txt': [/3851, too little to be in sectors/, /device table/, 47],
  'smartctl-text/sata-apple-macos.txt': [81_979_088 * MIB, /device table/, 52],
  'smartctl-text/sata-hdd-seagate.txt': [1_105_531_559 * 512, /hard disk/, 31],
  'smartctl-text/sata-intel-megaraid.txt': [1_412_735 * 32 * MIB, /device table/, 32],
  'smartctl-text/sata-x-brief.txt': [78_867_036_716 * 512, 85_627 * GIB, 25],
};

test.skipIf(!hasSamples)('real output gives its values or a named reason', async () => {
  const names = ['nvme-cli', 'smartctl-json', 'smartctl-text'].flatMap((folder) =>
    readdirSync(samplePath(folder)).map((name) => `${folder}/${name}`),
  );
  const { stdout, exitCode } = await drivescore(['health', '--json', ...names], { cwd: samplePath() });
  const found = JSON.parse(stdout).map(({ file, unavailable, missingReason, ...health }) => [
    file,
    unavailable ?? [
      bytesOf(health.hostWritten) ?? missingReason,
      bytesOf(health.nandWritten) ?? missingReason,
      health.temperatureCelsius,
    ],
  ]);
  const matcher = (value) => (value instanceof RegExp ? expect.stringMatching(value) : value);
  const wanted = Object.entries(SAMPLES).map(([file, value]) => [
    file,
    Array.isArray(value) ? value.map(matcher) : matcher(value),
  ]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(wanted));
  expect(exitCode).toBe(2);
});

test('a device table names the counters of an unknown drive', async () => {
  const file = writeFiles({
    'smart.txt': [
      'Device Model: Acme 900',
      'ID# ATTRIBUTE_NAME FLAG VALUE WORST THRESH TYPE UPDATED WHEN_FAILED RAW_VALUE',
      '233 Unknown_Attribute 0x0032 100 100 000 Old_age Always - 96',
    ].join('\n'),
    'drives.yaml': "- model: 'Acme 9*'\n  nandWrites: { attributes: 233, unit: 32MiB }",
  });
  const { stdout, exitCode } = await drivescore(['health', file, '--device-table', 'drives.yaml'], {
    cwd: dirname(file),
  });
  expect(stdout).toMatch(/NAND writes +3 GiB \(SMART attribute 233/);
  expect(exitCode).toBe(0);
});
