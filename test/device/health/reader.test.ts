import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDeviceTable } from '../../../src/device/health/device-table-file.js';
import { createHealthReader } from '../../../src/device/health/reader.js';
import { InputError, RunError } from '../../../src/model/errors.js';
import { healthSchema } from '../../../src/model/results/health.js';
import { damaged } from '../../support/damaged-input.js';
import { scratchDirectory } from '../../support/scratch.js';

const PATH = 'a-mocked-drive';

/** Little-endian numbers, or hexadecimal bytes, by offset. */
function page(lengthBytes, fields) {
  const bytes = Buffer.alloc(lengthBytes);
  for (const [offset, value] of Object.entries(fields)) {
    const hex = value.toString(16);
    const field = Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
    (typeof value === 'string' ? field : field.reverse()).copy(bytes, Number(offset));
  }
  return bytes;
}

const controller = (vendor, attributes) =>
  page(4096, { 0: vendor, 24: Buffer.from('Acme 900'.padEnd(40)).toString('hex'), 96: attributes });
const OCP = page(512, { 0: 2n ** 70n, 88: 45, 92: 16, 96: 9, 496: 'c5af1028eabff2a49c4f6f7cc914d5af' });
const BASIC = {
  'id-ctrl': controller(0x144d, 0),
  'id-ns': page(4096, { 102: 3 }),
  'get-log --log-id=2 --log-len=512': page(512, { 1: 310, 48: 205, 216: 2, 220: 1, 224: 60, 228: 5 }),
};

/** A reader whose nvme-cli knows only these answers. */
function mockedNvme(answers, deviceTable) {
  const asked = [];
  const run = async (name, args) => {
    const key = args.filter((arg) => arg !== PATH && !arg.includes('binary')).join(' ');
    asked.push(key);
    if (name !== 'nvme' || !answers[key]) throw new RunError(`${name} refused.`);
    return { stdoutBytes: answers[key] };
  };
  return { asked, read: createHealthReader({ path: PATH, transport: 'nvme', deviceTable }, run) };
}

function tableFile(text) {
  const path = join(scratchDirectory(), 'drives.yaml');
  writeFileSync(path, text);
  return path;
}

describe('NVMe', () => {
  test('the SMART log alone gives host writes, and a refused log is asked for only once', async () => {
    const { read, asked } = mockedNvme(BASIC);
    await read();
    expect(await read()).toMatchObject({
      hostWritten: { count: '205', unitBytes: 512_000 },
      missingReason: expect.stringContaining('none of the FDP, OCP'),
      ...{ temperatureCelsius: 37, throttleEvents: 3, throttleSeconds: 65 },
    });
    expect(asked.filter((key) => key.includes('=192'))).toHaveLength(1);
  });

  test("OCP's log is believed only with its GUID, and is found under its UUID", async () => {
    const key = 'get-log --log-id=192 --log-len=512';
    expect((await mockedNvme({ ...BASIC, [key]: page(512, { 0: 5 }) }).read()).nandWritten).toBeUndefined();
    const listed = {
      'id-ctrl': controller(0x144d, 1 << 9),
      'id-uuid': page(4096, { 48: 'ff', 80: 'c194d55be0944794a21d29998f56be6f' }),
      [`${key} --uuid-index=2`]: OCP,
    };
    expect(await mockedNvme({ ...BASIC, ...listed }).read()).toMatchObject({
      nandWritten: { count: String(2n ** 70n), unitBytes: 1 },
      ...{ missingReason: undefined, wearRange: 29, throttleEvents: 9 },
    });
  });

  test("log 0xCA is read only from Intel's and Solidigm's drives", async () => {
    const log = {
      'get-log --log-id=202 --log-len=512': page(512, {
        24: 0xad,
        29: 10,
        31: 14,
        132: 0xf4,
        137: 77,
        144: 0xf5,
        149: 33,
      }),
    };
    expect((await mockedNvme({ ...BASIC, ...log }).read()).nandWritten).toBeUndefined();
    expect(await mockedNvme({ ...BASIC, ...log, 'id-ctrl': controller(0x025e, 0) }).read()).toMatchObject({
      hostWritten: { count: '205' },
      nandWritten: { count: '77', unitBytes: 32 * 2 ** 20 },
      wearRange: 4,
    });
  });

  test("FDP's statistics come before the endurance group's, unless they read zero", async () => {
    const read = (statistics) =>
      mockedNvme({
        ...BASIC,
        'id-ctrl': controller(1, (1 << 19) | (1 << 4)),
        'get-log --log-id=34 --log-len=64 --lsi=3': page(64, statistics),
        'get-log --log-id=9 --log-len=512 --lsi=3': page(512, { 64: 4, 80: 11 }),
      }).read();
    expect(await read({ 0: 4096, 16: 8192 })).toMatchObject({
      hostWritten: { count: '4096' },
      nandWritten: { count: '8192' },
    });
    expect(await read({})).toMatchObject({
      hostWritten: { count: '205' },
      nandWritten: { count: '11', unitBytes: 1e9 },
    });
  });

  test('any bytes give valid health or a reason', async () => {
    const bytes = (length) =>
      fc.oneof(fc.uint8Array({ minLength: length, maxLength: length }), fc.uint8Array());
    const property = fc.asyncProperty(
      bytes(512),
      bytes(512),
      bytes(64),
      async (smart, vendor, statistics) => {
        const health = await mockedNvme({
          ...BASIC,
          'id-ctrl': controller(0x8086, 1 << 19),
          'get-log --log-id=2 --log-len=512': smart,
          'get-log --log-id=202 --log-len=512': vendor,
          'get-log --log-id=34 --log-len=64 --lsi=3': statistics,
        }).read();
        if (smart.length === 512) healthSchema.parse(health);
        else
          expect(health.unavailable).toBe(
            `The SMART log has ${smart.length} bytes, not 512; smartctl refused`,
          );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test('smartctl stands in for nvme-cli, in text where it is too old for JSON', async () => {
  const run = async (name, args) => {
    if (name === 'nvme') throw new RunError('nvme is not installed.');
    return {
      stdout: args.includes('--json')
        ? '=======> UNRECOGNIZED OPTION: json'
        : 'Data Units Written: 1,024 [524 MB]',
    };
  };
  expect(await createHealthReader({ path: PATH, transport: 'nvme' }, run)()).toMatchObject({
    collector: 'smartctl',
    hostWritten: { count: '1024' },
    missingReason: expect.stringContaining('nvme is not installed'),
  });
});

describe('device table', () => {
  test.each([
    '- model: acme*\n  ratedCycles: 7000\n  rawCapacity: 2TiB',
    '\uFEFF[{"model": "Acme 900", "ratedCycles": 7000, "rawCapacity": 2199023255552}]',
    '- model:\u00a0acme*\r\n  ratedCycles: "7000"\r\n  rawCapacity: 2 tib\r\n  hostWrites: { attributes: "241", unit: Sector }',
  ])('%j rates the drive', async (text) => {
    const health = await mockedNvme(BASIC, tableFile(text)).read();
    expect(health).toMatchObject({ ratedCycles: 7000, rawCapacityBytes: 2 ** 41 });
  });

  test.each([
    ['', 'the table must be a list'],
    ['- model: A\n- modle: B', 'drive 2 has "modle", which is not one of'],
    ['- model: A\n  nandWrites: { attributes: 300, unit: 1G }', 'must be a SMART attribute'],
    [
      '- model: A\n  nandWrites: { attributes: [233], unit: lots }',
      'drive 1, nandWrites, unit must be a size',
    ],
    ['- model: *900', 'quote a model'],
    ['- model: A\n  model: B', 'drives.yaml:2'],
  ])('%j is refused at once', (text, message) => {
    const create = () => mockedNvme(BASIC, tableFile(text));
    expect(create).toThrow(InputError);
    expect(create).toThrow(message);
  });

  test('a damaged table gives usable entries or an InputError', () => {
    const text =
      '- model: "A*"\n  nandWrites: { attributes: [245, 246], unit: 32MiB }\n  rawCapacity: 2TiB\n';
    const path = tableFile('');
    const property = fc.property(damaged(Buffer.from(text)), (bytes) => {
      writeFileSync(path, bytes);
      try {
        // JSON turns NaN and Infinity into null.
        return !JSON.stringify(readDeviceTable(path)).includes('null');
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
