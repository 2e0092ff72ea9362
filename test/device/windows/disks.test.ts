import { describe, expect, test } from 'vitest';
import { diskSupport } from '../../../src/device/windows/disks.js';
import { diskNumberOf, namesDisk, pathOf } from '../../../src/device/windows/names.js';
import { GIB, MIB } from '../../../src/model/units.js';
import { disk, partition, windowsMachine } from '../../support/windows-machine.js';

const DISK_1 = '\\\\.\\PHYSICALDRIVE1';
const OPTIONS = {
  targetType: 'auto',
  rawDisk: false,
  purge: true,
  activeRangePercent: 100,
  experimental: true,
};
const ONE_STREAM = { streams: 1, percentUsed: 100 };
const { signal } = new AbortController();

// The stand-in volume is as large as the disk that the tests run on, so its files take no room.
const support = (machine) => diskSupport(machine, { allocate: async () => {} });
const open = (machine, options = {}) => support(machine).open('1', { ...OPTIONS, ...options });
const usedDisk = (fields = {}) =>
  disk(1, { partitions: [partition({ FileSystemLabel: 'photos' })], ...fields });

async function acquired(machine, options = {}) {
  const device = await open(machine, options);
  await device.acquire();
  return device;
}

test('a disk is named by its number or its device, and a volume by its letter', () => {
  const disks = ['2', '\\\\.\\PHYSICALDRIVE2', '\\\\?\\PhysicalDrive2', '//./physicaldrive2'];
  expect(disks.filter(namesDisk).map(diskNumberOf)).toEqual([2, 2, 2, 2]);
  // StorScore takes any name that ends in a digit for a disk.
  expect(['.\\2', 'E:\\test2', 'E:', 'E:2', '\\\\?\\E:\\2', '\\\\server\\2', '2 '].filter(namesDisk)).toEqual(
    [],
  );
  expect(() => diskNumberOf('\\\\.\\E:')).toThrow('is a device, but not a disk');
  expect(['e:', 'E:data', 'E:\\'].map(pathOf)).toEqual(['e:\\', 'E:data', 'E:\\']);
});

test('lists each disk, and why it may not be tested', async () => {
  const machine = windowsMachine(usedDisk(), disk(null));
  expect(await support(machine).list()).toEqual([
    expect.objectContaining({
      system: true,
      mounts: ['C:\\'],
      reasons: ['it is the system or boot disk', 'its partition 1 is mounted at C:\\'],
    }),
    {
      ...{ path: DISK_1, model: 'Example NVMe', serial: '0025_38B0_0000_00A1.', firmware: '1.0' },
      ...{ sizeBytes: GIB, type: 'ssd', logicalSectorBytes: 512, physicalSectorBytes: 4096 },
      ...{ volumes: ['\\\\?\\Volume{1-1}\\'], mounts: [], system: false, testable: true, reasons: [] },
    },
  ]);
});

const holding = (fields) => ({ partitions: [partition(fields)] });

describe.for([
  [{ IsSystem: true }, 'it is the system or boot disk'],
  [{ IsBoot: true }, 'it is the system or boot disk'],
  [{ BootFromDisk: true }, 'it is the system or boot disk'],
  [{ IsOffline: true }, 'it is offline'],
  [{ IsReadOnly: true }, 'it is read-only'],
  [{ IsClustered: true }, 'it belongs to a cluster'],
  [holding({ mounts: ['D:\\'] }), 'its partition 1 is mounted at D:\\'],
  [holding({ mounts: ['C:\\data\\'] }), 'its partition 1 is mounted at C:\\data\\'],
  [
    holding({ mounts: ['P:\\'], FileSystemLabel: 'drivescore-run' }),
    'it holds the page file p:\\pagefile.sys',
  ],
  [holding({ GptType: '{E75CAF8F-F680-4CEE-AFA3-B001E56EFC2D}' }), 'it is part of a storage pool'],
  [holding({ GptType: null, MbrType: 0x42 }), 'it is part of a dynamic volume'],
])('a disk with %j', ([fields, reason]) => {
  const machineWith = (one) => Object.assign(windowsMachine(one), { pageFiles: ['p:\\pagefile.sys'] });

  test('is refused when it is opened', async () => {
    await expect(open(machineWith(disk(1, fields)))).rejects.toThrow(
      `Refusing to touch ${DISK_1}: ${reason}.`,
    );
  });

  test('is left alone when it becomes so during a run', async () => {
    const machine = machineWith(usedDisk());
    const device = await acquired(machine);
    Object.assign(machine.disks[1], fields);
    await expect(device.purge(signal)).rejects.toThrow(reason);
    await expect(device.layOut(ONE_STREAM, signal)).rejects.toThrow(reason);
    await device.release();
    expect(machine.changes).toEqual([]);
  });
});

test('a second path to the system disk is refused', async () => {
  await expect(open(windowsMachine({ ...disk(0), Number: 1 }))).rejects.toThrow(
    'it is also \\\\.\\PHYSICALDRIVE0, and it is the system or boot disk',
  );
});

test.for([
  [{ experimental: false }, 'add --experimental'],
  [{ filesystem: 'ext4' }, 'Use --filesystem ntfs'],
  [{ sizeBytes: MIB }, 'use --active-range'],
  [{ partitionBytes: MIB }, 'ntfs needs 32 MiB'],
  [{ purgeMethod: 'nvme-format' }, 'It can use discard'],
])('refuses %j', async ([options, advice]) => {
  await expect(open(windowsMachine(disk(1)), options)).rejects.toMatchObject({
    exitStatus: 2,
    message: expect.stringContaining(advice),
  });
});

test('refuses an ordinary user, a disk that is not listed, and an SSD that it cannot purge', async () => {
  const machine = (fields) => Object.assign(windowsMachine(disk(1)), fields);
  await expect(open(machine({ administrator: false }))).rejects.toThrow('Only an administrator');
  await expect(open(windowsMachine())).rejects.toThrow("is not among Windows' basic disks");
  await expect(open(machine({ facts: { trims: false } }))).rejects.toThrow('use --no-purge');
  const hardDisk = await open(machine({ facts: { trims: false, rotational: true } }));
  expect([hardDisk.identity.type, hardDisk.purgePlan]).toEqual(['hdd', undefined]);
});

test('a list that lacks a guard stops everything', async () => {
  await expect(open(windowsMachine(disk(1, { IsBoot: undefined })))).rejects.toThrow('"disks.1.IsBoot"');
});

test('opening changes nothing, and says what a run would destroy', async () => {
  const machine = windowsMachine(usedDisk());
  expect((await open(machine)).destroys).toEqual({
    name: 'PHYSICALDRIVE1',
    lines: [
      `Everything on ${DISK_1} (Example NVMe, serial 0025_38B0_0000_00A1., 1 GiB)`,
      `${DISK_1}: GPT partition table`,
      `${DISK_1} partition 1 (100 MiB): NTFS "photos"`,
    ],
  });
  expect(machine.changes).toEqual([]);
});

test('a run cleans, trims, partitions, formats and mounts, and takes its letter away at the end', async () => {
  const machine = windowsMachine(usedDisk());
  const device = await acquired(machine);
  expect(await device.purge(signal)).toMatchObject({ method: 'discard', weakerBecause: expect.any(String) });
  const request = { streams: 2, percentUsed: 50 };
  const { regions, contents } = await device.layOut(request, signal);
  const [, volume] = machine.disks[1].partitions;
  expect(volume).toMatchObject({ Size: 512 * MIB, FileSystem: 'NTFS' });
  expect(regions.map(({ path }) => path.slice(volume.mounts[0].length + 1))).toEqual([
    'stream-1.data',
    'stream-2.data',
  ]);
  expect([contents, (await device.layOut(request, signal)).contents]).toEqual(['unwritten', 'kept']);
  await device.release();
  expect(machine.changes).toEqual([
    ...['clean 1', `discard 1 ${GIB}`],
    ...['partition 1', 'format 1', 'mount 1', 'unmount 1'],
  ]);
});

test.for([
  [disk(1), [], 'existing'],
  [usedDisk(), ['clean 1'], 'unwritten'],
])('a raw disk loses its partitions before any write (%#)', async ([one, changes, contents]) => {
  const machine = windowsMachine(one);
  const device = await acquired(machine, { rawDisk: true, purge: false });
  const region = { kind: 'block', path: DISK_1, lengthBytes: GIB / 2, sectorBytes: 512 };
  expect(await device.layOut({ streams: 2, percentUsed: 100 }, signal)).toEqual({
    regions: [0, GIB / 2].map((offsetBytes) => ({ ...region, offsetBytes })),
    contents,
  });
  expect(machine.changes).toEqual(changes);
});

test('whenever another drive takes the number, nothing more is changed', async () => {
  const fullRun = async (machine) => {
    const device = await acquired(machine);
    await device.purge(signal);
    await device.layOut(ONE_STREAM, signal);
  };
  const undisturbed = windowsMachine(usedDisk());
  await fullRun(undisturbed);
  for (let request = 2; request <= undisturbed.commands.length; request++) {
    const machine = windowsMachine(usedDisk());
    let changesBefore;
    machine.onRequest = () => {
      if (machine.commands.length !== request) return;
      machine.disks[1] = usedDisk({ SerialNumber: 'another' });
      changesBefore = [...machine.changes];
    };
    await expect(fullRun(machine)).rejects.toThrow('no longer the same drive');
    expect(machine.changes).toEqual(changesBefore);
  }
});

test("a live run keeps others out, and a killed run's volume does not", async () => {
  const machine = windowsMachine(disk(1, holding({ mounts: ['F:\\'], FileSystemLabel: 'drivescore-run' })));
  const first = await acquired(machine);
  await expect(acquired(machine)).rejects.toThrow('another run holds it');
  expect((await support(machine).list())[1].reasons).toEqual(['another run holds it']);
  await first.release();
  await acquired(machine);
});

test('resume finds the drive under a new number, unless nothing tells it from others', async () => {
  const { uniqueId } = (await open(windowsMachine(disk(1)))).identity;
  const rebooted = windowsMachine({ ...disk(2), Number: 1 }, { ...disk(1), Number: 2 });
  expect(await support(rebooted).find(uniqueId)).toEqual(['\\\\.\\PHYSICALDRIVE2']);
  const anonymous = windowsMachine(disk(1, { SerialNumber: null, UniqueIdFormat: 0 }));
  await expect(support(anonymous).find((await open(anonymous)).identity.uniqueId)).rejects.toThrow(
    'has no serial number',
  );
});
