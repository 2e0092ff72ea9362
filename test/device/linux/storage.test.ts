import { describe, expect, test } from 'vitest';
import { storageOf } from '../../../src/device/linux/storage.js';
import { isLinux } from '../../support/needs.js';
import { DEVICE_OPTIONS, mountLine, recordedMachine } from '../../support/recorded-machine.js';

const MOUNTS = [
  mountLine('254:0', '/', '/dev/mapper/vg-root'),
  mountLine('8:1', '/spare', '/dev/sda1'),
  mountLine('259:0', '/data', '/dev/nvme1n1'),
  mountLine('259:0', '/bound', '/dev/nvme1n1', 'ext4', '/projects'),
  mountLine('0:40', '/data/memory', 'tmpfs', 'tmpfs'),
].join('');

const storage = (path) =>
  storageOf(recordedMachine({ '/proc/self/mountinfo': MOUNTS }).sysfs, path, DEVICE_OPTIONS);

describe.skipIf(!isLinux)('what lies beneath a path', () => {
  test("the mount point of a drive's only filesystem is a volume, with that drive's label and sector", () => {
    expect(storage('/data')).toMatchObject({
      drive: { serial: 'RIG4' },
      sectorBytes: 4096,
      backingDisks: ['nvme1n1'],
      volume: { fillsDrive: true },
    });
  });

  test.each(['/', '/spare', '/data/sub', '/database', '/bound', '/data/memory'])(
    '%s is no volume, so it does not give up all its free space',
    (path) => expect(storage(path).volume).toBeUndefined(),
  );

  test('a logical volume leads to its disk', () => {
    expect(storage('/home/me')).toMatchObject({
      drive: { serial: 'RIG2' },
      sectorBytes: 512,
      backingDisks: ['sda'],
    });
  });

  test('tmpfs is said to be memory', () => {
    expect(storage('/data/memory/a').warnings[0].detail).toContain('is on tmpfs, which lives in memory');
  });
});
