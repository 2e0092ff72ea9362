import { expect, test } from 'vitest';
import { parseDiskFilter } from '../../src/device/disk-filter.js';

const TIB = 2 ** 40;
const DISKS = [
  { path: '/dev/a', sizeBytes: TIB / 4, system: true, volumes: ['/dev/a1'], mounts: ['/'] },
  { path: '/dev/b', sizeBytes: TIB, volumes: ['/dev/b1', '/dev/mapper/vg-data'], mounts: ['/mnt/Data'] },
  { path: '/dev/c', sizeBytes: 3.97 * TIB, mounts: ['/mnt/data'] },
  { path: '/dev/d', sizeBytes: 4.05 * TIB, mounts: ['D:\\'] },
  { path: '/dev/e', sizeBytes: 4.05 * TIB },
].map((disk) => ({ system: false, volumes: [], mounts: [], ...disk }));

test.each([
  ['None', 'abcde'],
  ['BiggestSize', 'de'],
  ['SmallestSize', 'a'],
  ['SizeGreaterThan:1TB', 'bcde'],
  ['SizeLessThan:1024 GB', 'ab'],
  ['SizeLessThan:274877906944', 'a'],
  ['SizeEqualTo:4TB', 'c'],
  ['OSDisk', 'a'],
  ['OSDisk:true', 'a'],
  ['OSDisk:false', 'bcde'],
  ['OSDisk:false&SmallestSize', 'b'],
  ['SmallestSize&OSDisk:false', ''],
  ['SmallestSize&OSDisk:false&BiggestSize', ''],
  ['OSDisk:false&SizeGreaterThan:3TB&SizeLessThan:4TB', 'c'],
  [' osdisk : FALSE & BIGGESTSIZE ', 'de'],
  ['DiskPath:/dev/e, /dev/c', 'ce'],
  ['DiskPath:/dev/b1', 'b'],
  ['diskpath:/DEV/MAPPER/VG-DATA', 'b'],
  ['DiskPath:/mnt/data/', 'c'],
  ['DiskPath:d:/', 'd'],
  ['DiskPath:/dev', ''],
])('"%s" selects "%s"', (filter, letters) => {
  expect(
    parseDiskFilter(filter)(DISKS)
      .map(({ path }) => path.at(-1))
      .join(''),
  ).toBe(letters);
});

test.each([
  ['', '"" is not a disk filter'],
  ['OSDisk:false&', '"" is not a disk filter'],
  ['BigestSize', 'BiggestSize'],
  ['BiggestSize:2', 'takes no value'],
  ['SizeEqualTo', 'needs a size'],
  ['SizeEqualTo:big', '"big" is not a size'],
  ['OSDisk:no', 'takes true or false'],
  ['OSDisk:', 'takes true or false'],
  ['DiskPath:/dev/a,', 'needs paths'],
])('"%s" is an error, never a wider choice', (filter, message) => {
  expect(() => parseDiskFilter(filter)).toThrow(message);
});
