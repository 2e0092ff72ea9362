import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseHealthOutput } from '../../../parsers/health/health-output.js';
import { InputError } from '../../../src/model/errors.js';
import { healthSchema } from '../../../src/model/results/health.js';
import { damaged } from '../../support/damaged-input.js';

const [MIB, GIB] = [2 ** 20, 2 ** 30];
const bytesOf = (counter) => counter && Number(counter.count) * counter.unitBytes;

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

test('a count whose separators came out as letters is refused', () => {
  expect(() => parse(nvmeText('1\u0081f234\u0081f567'))).toThrow('is not a whole number. Save it as UTF-8');
});

test('a counter that is still zero is kept, since a new drive starts there', () => {
  expect(parse(smartLog(0)).hostWritten.count).toBe('0');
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
  const property = fc.property(
    originals.chain((text) => damaged(Buffer.from(text))),
    (bytes) => {
      try {
        healthSchema.parse(parse(bytes.toString()));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
