import { existsSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createImage, expandImage, readImage } from '../../../src/device/vdisk/image.js';
import { decodeFooter, geometryOf } from '../../../src/device/vdisk/vhd-footer.js';
import { InputError } from '../../../src/model/errors.js';
import { GIB, MIB } from '../../../src/model/units.js';
import { drivescore } from '../../support/cli.js';
import { hasTools } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';

const newPath = (name = 'disk.vhd') => join(scratchDirectory(), name);

function newVhd() {
  const path = newPath();
  createImage(path, MIB, 'vhd');
  return path;
}

describe.skipIf(!hasTools('qemu-img'))('against qemu-img', () => {
  const qemuImg = async (...args) => (await execa('qemu-img', args)).stdout;
  const sizeByQemu = async (path) =>
    JSON.parse(await qemuImg('info', '-f', 'vpc', '--output=json', path))['virtual-size'];

  test('it reads our VHD, with its data, after we expand it', async () => {
    const [path, raw, data] = [newPath(), newPath('disk.img'), Buffer.alloc(3 * MIB, 'kept data ')];
    expect((await drivescore(['vdisk', 'create', path, '--size', '3M'])).exitCode).toBe(0);
    expect(await sizeByQemu(path)).toBe(3 * MIB);
    writeFileSync(path, data, { flag: 'r+' });
    expect((await drivescore(['vdisk', 'expand', path, '--size', '5M'])).exitCode).toBe(0);
    await qemuImg('convert', '-f', 'vpc', '-O', 'raw', path, raw);
    expect(readFileSync(raw).equals(Buffer.concat([data, Buffer.alloc(2 * MIB)]))).toBe(true);
  });

  // One size for each count of sectors per track.
  test.each([
    ['8M', 17],
    ['200M', 31],
    ['2G', 63],
    ['100G', 255],
  ])('we read its fixed VHD of %s, and work out the same geometry', async (size, sectorsPerTrack) => {
    const path = newPath();
    await qemuImg('create', '-f', 'vpc', '-o', 'subformat=fixed', path, size);
    const { format, dataBytes, footer } = readImage(path);
    expect([format, dataBytes, footer.geometry.sectorsPerTrack]).toEqual([
      'vhd',
      await sizeByQemu(path),
      sectorsPerTrack,
    ]);
    expect(geometryOf(dataBytes)).toEqual(footer.geometry);
  });

  test('info shows its VHD, which we can expand', async () => {
    const path = newPath();
    await qemuImg('create', '-f', 'vpc', '-o', 'subformat=fixed,force_size=on', path, '4M');
    expandImage(readImage(path), 6 * MIB);
    const { stdout } = await drivescore(['vdisk', 'info', path, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ format: 'vhd', sizeBytes: 6 * MIB, attachedAs: [] });
    expect(await sizeByQemu(path)).toBe(6 * MIB);
  });

  test.each([
    ['vpc', 'a dynamic VHD'],
    ['vhdx', 'a VHDX image'],
    ['qcow2', 'a qcow2 image'],
    ['vmdk', 'a VMDK image'],
    ['vdi', 'a VDI image'],
  ])('its %s image is not taken for a raw one', async (format, kind) => {
    const path = newPath('disk.img');
    await qemuImg('create', '-f', format, path, '4M');
    expect(() => readImage(path)).toThrow(`is ${kind}`);
  });
});

test('an expanded raw image keeps its data', () => {
  const path = newPath('disk.img');
  createImage(path, MIB, 'raw');
  writeFileSync(path, 'kept', { flag: 'r+' });
  expandImage(readImage(path), 2 * MIB);
  expect([readFileSync(path).toString('latin1', 0, 4), statSync(path).size]).toEqual(['kept', 2 * MIB]);
});

test('an image is neither overwritten nor shrunk', () => {
  const path = newVhd();
  expandImage(readImage(path), 2 * MIB);
  const before = readFileSync(path);
  expect(() => createImage(path, MIB, 'vhd')).toThrow('exists already');
  expect(() => expandImage(readImage(path), MIB)).toThrow('never shrunk');
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.each([
  ['disk.vhd', MIB + 1, 'vhd', 'whole 512-byte sectors'],
  ['disk.vhd', 2041 * GIB, 'vhd', 'ends at 2040 GiB'],
  ['disk.vhdx', MIB, 'raw', "another format's name"],
])('%s of %i bytes is refused, and not created', (name, sizeBytes, format, message) => {
  const path = newPath(name);
  expect(() => createImage(path, sizeBytes, format)).toThrow(message);
  expect(existsSync(path)).toBe(false);
});

test('a VHD that was cut short is named as damaged', () => {
  const path = newVhd();
  truncateSync(path, MIB);
  expect(() => readImage(path)).toThrow('does not end with a footer');
});

test('any changed byte of a footer is noticed', () => {
  const footer = readFileSync(newVhd()).subarray(MIB);
  const noticed = fc.property(fc.nat(511), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    const damaged = footer.map((byte, index) => (index === at ? byte ^ flip : byte));
    expect(() => decodeFooter(damaged, MIB + 512, 'disk.vhd')).toThrow(InputError);
  });
  fc.assert(noticed, { seed: 1 });
});
