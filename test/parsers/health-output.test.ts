import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseHealthOutput } from '../../parsers/health-output.js';
import { InputError } from '../../src/model/errors.js';
import { healthSchema } from '../../src/model/health.js';
import { readText } from '../../src/system/read-text.js';
import { hasSamples, samplePath } from '../support/needs.js';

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

describe.skipIf(!hasSamples)('real output', () => {
  test('every sample has an expectation', () => {
    const folders = ['nvme-cli', 'smartctl-json', 'smartctl-text'];
    const names = folders.flatMap((folder) =>
      readdirSync(samplePath(folder)).map((name) => `${folder}/${name}`),
    );
    expect(names.sort()).toEqual(Object.keys(SAMPLES));
  });

  test.each(Object.entries(SAMPLES))('%s', (name, expected) => {
    const parse = () => parseHealthOutput(readText(samplePath(name)).text, name);
    if (expected instanceof RegExp) return expect(parse).toThrow(expected);
    const { hostWritten, nandWritten, temperatureCelsius, missingReason } = parse();
    expect([
      bytesOf(hostWritten) ?? missingReason,
      bytesOf(nandWritten) ?? missingReason,
      temperatureCelsius,
    ]).toEqual(expected.map((value) => (value instanceof RegExp ? expect.stringMatching(value) : value)));
  });
});

const attributes = (model, ...rows) =>
  [
    'smartctl 7.3',
    `Device Model:     ${model}`,
    'ID# ATTRIBUTE_NAME          FLAG     VALUE WORST THRESH TYPE      UPDATED  WHEN_FAILED RAW_VALUE',
    ...rows.map(([id, name, raw]) => `${id} ${name} 0x0032 100 100 000 Old_age Always - ${raw}`),
  ].join('\n');
const nvmeText = (units) =>
  `Temperature: 40 Celsius\nData Units Written: ${units} [632 GB]\nThermal Temp. 1 Transition Count: 1,204`;
const smartLog = (units) => `{"temperature": 300, "data_units_written": ${units}, "thm_temp2_total_time": 9}`;
const OCP = `{"physical_media_units_written": {"hi": 1, "lo": 18446744073709551615},
  "log_page_guid": "0xafd514c97c6f4f9ca4f2bfea2810afc5"}`;
const SMARTCTL_JSON = `{"smartctl": {"exit_status": 4}, "model_name": "X", "temperature": {"current": 30},
  "ata_smart_attributes": {"table": [{"id": 241, "name": "Host_Writes_32MiB", "raw": {"value": 7}}]}}`;
const parse = (text, table) => parseHealthOutput(text, 'saved.txt', table);

test.each([
  '1,234,567',
  '1.234.567',
  '1 234 567',
  '1’234’567',
  '1ÿ234ÿ567',
  '1â€¯234â€¯567',
  '12,34,567',
  '1234567',
])('the count %s is read whole', (units) => {
  expect(parse(nvmeText(units))).toMatchObject({ hostWritten: { count: '1234567' }, throttleEvents: 1204 });
  expect(parse(smartLog(`"${units}"`))).toMatchObject({
    hostWritten: { count: '1234567' },
    throttleSeconds: 9,
  });
});

test('counts beyond 2^53 stay exact', () => {
  expect(parse(smartLog('9007199254740993')).hostWritten.count).toBe('9007199254740993');
  expect(parse(OCP).nandWritten.count).toBe(String(2n ** 65n - 1n));
});

test.each(['1.5', '-3', '"many"', '1e30'])('%s is not taken for a count', (units) => {
  expect(() => parse(smartLog(units))).toThrow('data_units_written is not a whole number');
});

test('a counter of zero is one that the drive does not keep', () => {
  expect(parse(smartLog(0))).toMatchObject({
    hostWritten: undefined,
    missingReason: expect.stringContaining('no data units'),
  });
});

test("the endurance log's data units are gigabytes, and a vendor's own 0xC0 is not OCP's", () => {
  const { hostWritten, nandWritten } = parse('{"data_units_written": 3, "media_units_written": 7}');
  expect([bytesOf(hostWritten), bytesOf(nandWritten)]).toEqual([3e9, 7e9]);
  expect(() => parse(OCP.replace('afd5', '0000'))).toThrow("lacks OCP's GUID");
});

test('NAND writes that are split over two attributes are summed', () => {
  const text = attributes('X', [245, 'TLC_Writes_32MiB', 10], [246, 'SLC_Writes_32MiB', '0x00000005']);
  expect(bytesOf(parse(text).nandWritten)).toBe(15 * 32 * MIB);
});

test('pages whose size the counters do not show give a reason', () => {
  const rows = (sectors) => [[246, 'A', sectors], [247, 'B', 1000], [248, 'C', 500]]; // prettier-ignore
  expect(bytesOf(parse(attributes('CT500MX500SSD1', ...rows(57_000))).nandWritten)).toBe(1500 * 32_768);
  expect(parse(attributes('CT500MX500SSD1', ...rows(38_000))).missingReason).toMatch(
    'pages of an unknown size',
  );
});

test("a user's table comes first, and an attribute that it names wrongly is not replaced", () => {
  const text = attributes(
    'Acme 900',
    [241, 'Host_Writes_32MiB', 10],
    [249, 'NAND_Writes_1GiB', 4],
    [177, 'W', 6],
  );
  const table = [
    { model: 'other*', ratedCycles: 1 },
    {
      model: 'ACME*9*',
      hostWrites: { attributes: [241], unit: GIB },
      wearRangeAttribute: 177,
      ratedCycles: 5000,
    },
    { model: '*', nandWrites: { attributes: [250], unit: GIB }, ratedCycles: 2 },
  ];
  expect(parse(text, table)).toMatchObject({
    hostWritten: { count: '10', unitBytes: GIB },
    nandWritten: undefined,
    missingReason: 'the drive lacks SMART attribute 250, which the device table names',
    wearRange: 6,
    ratedCycles: 5000,
  });
});

test('damaged output gives valid health or an InputError', () => {
  const sata = attributes(
    'Micron_5300',
    [194, 'Temperature', '30 (0 1)'],
    [246, 'A', 32],
    [247, 'B', 1],
    [248, 'C', 1],
  );
  const originals = fc.constantFrom(sata, nvmeText('1,234'), smartLog(5), OCP, SMARTCTL_JSON);
  const insert = fc.oneof(
    fc.string(),
    fc.constantFrom('0', '-', '1e999', 'null', '[]', '9'.repeat(400), '\n'),
  );
  const property = fc.property(
    originals,
    fc.nat(400),
    fc.oneof(fc.nat(5), fc.nat(400)),
    insert,
    (text, at, cut, put) => {
      const start = at % text.length;
      try {
        healthSchema.parse(parse(text.slice(0, start) + put + text.slice(start + cut)));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
