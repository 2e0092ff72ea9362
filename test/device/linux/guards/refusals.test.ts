import { describe, expect, test } from 'vitest';
import { diskSupport } from '../../../../src/device/linux/disks.js';
import { refusalsOf, writersOf } from '../../../../src/device/linux/guards/refusals.js';
import { isLinux } from '../../../support/needs.js';
import { mountLine, recordedMachine } from '../../../support/recorded-machine.js';

const BLOCK = '/sys/class/block';
const EXPORT = '/sys/kernel/config/nvmet/subsystems/pool/namespaces/1';
const GADGET = '/sys/kernel/config/usb_gadget/g/functions/mass_storage.0/lun.0';
const mounted = (...line) => ({ '/proc/self/mountinfo': mountLine(...line) });
const swapOn = (path) => ({
  '/proc/swaps': `Filename Type Size Used Priority\n${path} partition 1024 0 -2\n`,
});
const heldBy = (holder, uuid = '') => ({
  [`${BLOCK}/nvme1n1/holders/${holder}`]: '',
  [`${BLOCK}/${holder}/dm/uuid`]: uuid,
});
const loopOn = (loop, path) => ({
  [`${BLOCK}/${loop}/loop/backing_file`]: path,
  [`${BLOCK}/${loop}/size`]: '2048',
  [`/sys/block/${loop}`]: { link: `../class/block/${loop}` },
});

describe.skipIf(!isLinux)('on a recorded machine', () => {
  test('an unused namespace may be tested, though its neighbour is the system disk', () => {
    const { sysfs } = recordedMachine(mounted('259:2', '/', '/dev/nvme0n2'));
    expect(refusalsOf(sysfs, 'nvme0n1')).toEqual([]);
  });

  test.each([
    [
      'the root, on LVM on a partition',
      'sda',
      mounted('254:0', '/', '/dev/mapper/vg-root'),
      'it is the system disk',
    ],
    [
      'a spare partition beside the root',
      'sda1',
      mounted('254:0', '/', '/dev/dm-0'),
      'it is the system disk',
    ],
    ['a volume beside /boot', 'dm-0', mounted('8:1', '/boot/efi', '/dev/sda1'), 'it is on the system disk'],
    ['a root called /dev/root', 'nvme1n1', mounted('259:0', '/', '/dev/root'), 'it is the system disk'],
    [
      'a btrfs root, with no true number',
      'sda',
      mounted('0:31', '/', '/dev/mapper/vg-root', 'btrfs'),
      'it is the system disk',
    ],
    [
      "a container's host disk",
      'nvme1n1',
      mounted('259:0', '/etc/hosts', '/dev/gone'),
      'it is the system disk',
    ],
    [
      'the second disk of a btrfs',
      'nvme1n1',
      {
        ...mounted('0:31', '/pool', '/dev/nvme0n1', 'btrfs'),
        '/sys/fs/btrfs/u/devices/nvme0n1': '',
        '/sys/fs/btrfs/u/devices/nvme1n1': '',
      },
      '/dev/nvme1n1 is mounted at /pool',
    ],
    [
      'a mounted partition',
      'sda',
      mounted('8:1', '/mnt/my\\040photos', '/dev/sda1'),
      '/dev/sda1 is mounted at /mnt/my photos',
    ],
    ['swap on a partition', 'sda', swapOn('/dev/sda1'), '/dev/sda1 is in use as swap'],
    ['swap on a volume', 'dm-0', swapOn('/dev/mapper/vg-root'), '/dev/mapper/vg-root is in use as swap'],
    ['LVM', 'sda', {}, '/dev/sda2 is held by /dev/mapper/vg-root (LVM)'],
    ['md', 'nvme1n1', heldBy('md127'), '/dev/nvme1n1 is held by /dev/md127 (md RAID)'],
    ['dm-crypt', 'nvme1n1', heldBy('dm-1', 'CRYPT-LUKS2-1f'), '/dev/nvme1n1 is held by /dev/dm-1 (dm-crypt)'],
    ['bcache', 'nvme1n1', heldBy('bcache0'), '/dev/nvme1n1 is held by /dev/bcache0'],
    [
      'a disk under a loop device',
      'nvme1n1',
      loopOn('loop0', '/dev/nvme1n1'),
      '/dev/nvme1n1 is held by /dev/loop0',
    ],
    ['a loop device over a disk', 'loop0', loopOn('loop0', '/dev/nvme1n1'), 'it is a view of /dev/nvme1n1'],
    ['a read-only disk', 'nvme1n1', { [`${BLOCK}/nvme1n1/ro`]: '1' }, 'it is read-only'],
    ['an empty disk', 'nvme1n1', { [`${BLOCK}/nvme1n1/size`]: '0' }, 'it is empty'],
    [
      'a zoned disk',
      'nvme1n1',
      { [`${BLOCK}/nvme1n1/queue/zoned`]: 'host-managed' },
      'it is zoned, and takes no random writes',
    ],
    [
      'a partition that the NVMe-oF target exports',
      'sda',
      { [`${EXPORT}/device_path`]: '/dev/sda1', [`${EXPORT}/enable`]: '1' },
      `the kernel's NVMe-oF target exports /dev/sda1 (${EXPORT})`,
    ],
    [
      "a USB gadget's disk",
      'nvme1n1',
      { [`${GADGET}/file`]: '/dev/nvme1n1' },
      `the kernel's USB gadget exports /dev/nvme1n1 (${GADGET})`,
    ],
    [
      'a disk that SCST exports',
      'nvme1n1',
      { '/sys/kernel/scst_tgt/devices/d/filename': '/dev/nvme1n1\n[key]\n' },
      "the kernel's SCSI target (SCST) exports /dev/nvme1n1 (/sys/kernel/scst_tgt/devices/d)",
    ],
    [
      "a Xen guest's disk",
      'nvme1n1',
      { '/sys/bus/xen-backend/devices/vbd-1-51712/physical_device': '103:0' },
      'Xen gives /dev/nvme1n1 to a guest (vbd-1-51712)',
    ],
    [
      'the other port of a mounted drive',
      'nvme1n1',
      { ...mounted('259:1', '/data', '/dev/nvme0n1'), [`${BLOCK}/nvme1n1/device/serial`]: 'RIG1' },
      'it is also /dev/nvme0n1, and /dev/nvme0n1 is mounted at /data',
    ],
  ])('%s is refused', (_, name, changes, reason) => {
    expect(refusalsOf(recordedMachine(changes).sysfs, name)).toContain(reason);
  });

  test('an export that is switched off does not stand in the way', () => {
    const { sysfs } = recordedMachine({
      [`${EXPORT}/device_path`]: '/dev/nvme1n1',
      [`${EXPORT}/enable`]: '0',
    });
    expect(refusalsOf(sysfs, 'nvme1n1')).toEqual([]);
  });

  test("a dead run's mount does not stand in the way", () => {
    const { sysfs } = recordedMachine(mounted('259:0', '/run/drivescore/nvme1n1-a1', '/dev/nvme1n1'));
    expect(refusalsOf(sysfs, 'nvme1n1')).toEqual([]);
  });

  test('a process that can write to a partition is named, and one that only reads is not', () => {
    const opener = (id, flags) => ({
      [`/proc/${id}/comm`]: 'qemu-system-x86',
      [`/proc/${id}/fd/9`]: { link: '/dev/sda1' },
      [`/proc/${id}/fdinfo/9`]: `pos:\t0\nflags:\t${flags}\n`,
    });
    const { sysfs } = recordedMachine({ ...opener(70, '02100000'), ...opener(71, '02140002') });
    expect(writersOf(sysfs, 'sda')).toEqual(['process 71 (qemu-system-x86) has /dev/sda1 open for writing']);
    expect(writersOf(sysfs, 'nvme0n1')).toEqual([]);
  });

  test('the list gives each disk its label, sectors, volumes, mounts and verdict', async () => {
    const { sysfs } = recordedMachine(mounted('254:0', '/', '/dev/mapper/vg-root'));
    const disks = await diskSupport({ sysfs }).list();
    expect(
      disks.map(({ path, serial, namespaceId, testable }) => [path, serial, namespaceId, testable]),
    ).toEqual([
      ['/dev/nvme0n1', 'RIG1', 1, true],
      ['/dev/nvme0n2', 'RIG1', 2, true],
      ['/dev/nvme1n1', 'RIG4', 1, true],
      ['/dev/sda', 'RIG2', undefined, false],
    ]);
    expect(disks[2]).toMatchObject({ sizeBytes: 64 * 2 ** 20, logicalSectorBytes: 4096, type: 'ssd' });
    expect(disks[3]).toMatchObject({
      model: 'QEMU HARDDISK',
      firmware: '2.5+',
      volumes: ['/dev/sda1', '/dev/sda2', '/dev/dm-0', '/dev/mapper/vg-root'],
      mounts: ['/'],
      system: true,
    });
  });

  test('a drive is found by serial and namespace id, whatever its name', async () => {
    const find = (changes) =>
      diskSupport({ sysfs: recordedMachine(changes).sysfs }).find('nvme:QEMU NVMe Ctrl:RIG1:1');
    expect(await find({})).toEqual(['/dev/nvme0n1']);
    expect(await find({ [`${BLOCK}/nvme0n1/nsid`]: '2', [`${BLOCK}/nvme0n2/nsid`]: '1' })).toEqual([
      '/dev/nvme0n2',
    ]);
    expect(await find({ [`${BLOCK}/nvme0n1/device/serial`]: 'RIG9' })).toEqual([]);
  });

  test('a drive without a serial is never taken for the one that a run tested', async () => {
    await expect(diskSupport(recordedMachine()).find('slot:virtio1')).rejects.toThrow('has no serial number');
  });
});
