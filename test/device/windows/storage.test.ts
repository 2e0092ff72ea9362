// The structures are laid out as winioctl.h declares them.
import { expect, test } from 'vitest';
import { storageOf } from '../../../src/device/windows/storage.js';
import { validDataBytes } from '../../../src/device/windows/valid-data.js';
import { decodeExtents } from '../../../src/device/windows/volumes.js';
import { GIB } from '../../../src/model/units.js';
import { decodeDeviceDescriptor } from '../../../src/system/windows/drive-facts.js';
import { TrimInput } from '../../../src/system/windows/trim.js';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const volume = (root, disk, fields = {}) => ({
  ...{ root, serial: 0xbeef, filesystem: 'NTFS', medium: 'disk', sectorBytes: 512 },
  extents: [{ disk, lengthBytes: 99 * GIB }],
  ...fields,
});
const storage = (path, on, encoding = undefined) =>
  storageOf(
    path,
    {
      volume: on,
      systemVolume: volume('C:\\', 0),
      encoding,
      driveOf: (disk) => ({ model: 'M', serial: `S${disk}`, rotational: disk === 2, sizeBytes: 100 * GIB }),
    },
    {},
  );

test("a volume's root is a volume target, unless it shares a disk with Windows", () => {
  expect(storage('e:\\', volume('E:\\', 2))).toMatchObject({
    ...{ volumeId: 'beef+S2', drive: { serial: 'S2' }, type: 'hdd', sectorBytes: 512 },
    backingDisks: ['\\\\.\\PHYSICALDRIVE2'],
    volume: { fillsDrive: true, readHealth: expect.any(Function) },
  });
  const half = volume('C:\\mnt\\', 1, { extents: [{ disk: 1, lengthBytes: 50 * GIB }] });
  expect(storage('C:\\mnt', half).volume).toEqual({ fillsDrive: false });
  const others = [
    storage('E:\\data', volume('E:\\', 1)),
    storage('C:\\', volume('C:\\', 0, { extents: [] })),
    storage('D:\\', volume('D:\\', 0)),
    storage('N:\\', volume('N:\\', 1, { medium: 'network', extents: [] })),
  ];
  expect(others.map((one) => one.volume)).toEqual([undefined, undefined, undefined, undefined]);
});

test.for([
  [{ medium: 'network' }, undefined, 'is on a share'],
  [{ medium: 'memory' }, undefined, 'is on a RAM disk'],
  [{ filesystem: 'ReFS' }, undefined, 'is on ReFS'],
  [{}, 'compressed', 'is compressed by NTFS'],
])('warns of %j %s', ([fields, encoding, caveat]) => {
  expect(storage('E:\\a', volume('E:\\', 1, fields), encoding).warnings).toEqual([
    { kind: 'note', detail: expect.stringContaining(`E:\\a ${caveat}`) },
  ]);
});

test("reads a volume's extents", () => {
  expect(decodeExtents(words(2, 0, /**/ 3, 0, 9, 9, 0, 1, /**/ 5, 0, 9, 9, 4096, 0))).toEqual([
    { disk: 3, lengthBytes: 4 * GIB },
    { disk: 5, lengthBytes: 4096 },
  ]);
  expect([words(), words(0, 0, 0, 0, 0, 0, 0, 0)].map(decodeExtents)).toEqual([[], []]);
});

test("reads a drive's descriptor", () => {
  const descriptor = Buffer.concat([
    words(40, 64, 0, 36, 45, 0, 53, 17, 0),
    Buffer.from('NVMe    \0Model X\0  S123 \0'),
  ]);
  expect(decodeDeviceDescriptor(descriptor)).toEqual({ model: 'Model X', serial: 'S123', busType: 17 });
  expect(decodeDeviceDescriptor(words())).toEqual({});
});

test('only a first region that is valid from the start counts as written', () => {
  const region = (offset, usage) => words(0, 1, 1, 0, offset, 0, 0, 2, usage, 0);
  const answers = [region(0, 1), region(0, 0), region(4096, 1), words(0, 0, 0, 0)];
  expect(answers.map(validDataBytes)).toEqual([8 * GIB, 0, 0, 0]);
});

test.for([
  ['file', (9 << 16) | (2 << 14) | (130 << 2), [0, 1]],
  ['block', (0x2d << 16) | (2 << 14) | (0x501 << 2), [28, 1, 2 ** 31, 0, 0, 32, 16, 0]],
])('a trim of a %s has its CTL_CODE, and its range after the header', ([kind, code, header]) => {
  const trim = new TrimInput(kind);
  trim.aim({ offsetBytes: 20 * GIB + 4096, lengthBytes: 8192 });
  expect([trim.code, Buffer.from(trim.words.buffer)]).toEqual([code, words(...header, 4096, 5, 8192, 0)]);
});
