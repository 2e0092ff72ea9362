// A model of Windows' storage, written from Microsoft's reference for the MSFT_Disk, MSFT_Partition and MSFT_Volume
// classes and the Storage cmdlets. Nothing in it was recorded on a real machine.
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GIB, MIB } from '../../src/model/units.js';
import { packagePath } from '../../src/system/package.js';
import { scratchDirectory } from './scratch.js';

export const SCRIPT = readFileSync(packagePath('templates/windows/storage.ps1'), 'utf8');
const BASIC_DATA = '{ebd0a0a2-b9e5-4433-87c0-68b6b72699c7}';
const RESERVED = '{e3c9e316-0b5c-4db8-817d-f92df00215ae}';

export const disk = (Number, fields = {}) => ({
  Number,
  UniqueId: `eui.002538B0000000A${Number}`,
  UniqueIdFormat: 8,
  SerialNumber: `0025_38B0_0000_00A${Number}.`,
  FriendlyName: 'Example NVMe',
  FirmwareVersion: '1.0     ',
  Size: GIB,
  LogicalSectorSize: 512,
  PhysicalSectorSize: 4096,
  BusType: 17,
  PartitionStyle: fields.partitions ? 2 : 0,
  ...{ IsSystem: false, IsBoot: false, BootFromDisk: false },
  ...{ IsOffline: false, IsReadOnly: false, IsClustered: false },
  partitions: [],
  ...fields,
});

export const partition = (fields = {}) => ({
  Size: 100 * MIB,
  GptType: BASIC_DATA,
  MbrType: null,
  mounts: [],
  FileSystem: 'NTFS',
  FileSystemLabel: '',
  ...fields,
});

/** Only the fields that the script asks for reach the answer. */
const asked = (record) =>
  Object.fromEntries(Object.entries(record).filter(([name]) => new RegExp(`['.]${name}\\b`).test(SCRIPT)));

function inventory({ disks, pageFiles }) {
  const all = disks.flatMap(({ Number, partitions }) =>
    partitions.map(({ mounts, ...fields }, index) => {
      const Path = fields.GptType === RESERVED ? null : `\\\\?\\Volume{${Number}-${index + 1}}\\`;
      const AccessPaths = Path && [...mounts, Path];
      return asked({ ...fields, DiskNumber: Number, PartitionNumber: index + 1, Path, AccessPaths });
    }),
  );
  return { disks: disks.map(asked), partitions: all, volumes: all.filter(({ Path }) => Path), pageFiles };
}

function carryOut(machine, request, directory) {
  const target = machine.disks.find(({ Number }) => Number === request.disk?.Number);
  if (request.disk && Object.entries(request.disk).some(([name, value]) => (target?.[name] ?? '') !== value))
    throw new Error(`disk ${request.disk.Number} is no longer the same drive.`);
  const part = target?.partitions[request.partition - 1];
  const actions = {
    list: () => inventory(machine),
    clean: () => void Object.assign(target, { PartitionStyle: 0, partitions: [] }),
    partition() {
      if (target.partitions.length > 0) throw new Error('Not enough available capacity');
      target.PartitionStyle = 2;
      target.partitions = [
        partition({ GptType: RESERVED, Size: 16 * MIB, FileSystem: '' }),
        partition({ Size: request.sizeBytes, FileSystem: '' }),
      ];
      return 2;
    },
    format: () => void Object.assign(part, { FileSystem: 'NTFS', FileSystemLabel: request.label }),
    mount() {
      // A directory stands in for the drive letter.
      part.mounts.push(join(directory, `volume-${machine.changes.length}`));
      mkdirSync(part.mounts[0]);
    },
    unmount: () => void (part.mounts = part.mounts.filter((path) => path !== request.path)),
    attach: () =>
      machine.disks.push(disk(machine.disks.length, { BusType: 15, ImagePath: request.path })) - 1,
    detach: () => void (machine.disks = machine.disks.filter(({ ImagePath }) => ImagePath !== request.path)),
  };
  if (!SCRIPT.includes(`'${request.action}' {`)) throw new Error('the action is unknown.');
  return actions[request.action]();
}

/** Disk 0 holds Windows. `changes` lists all that was done to any disk. */
export function windowsMachine(...disks) {
  const directory = scratchDirectory();
  const system = disk(0, { IsSystem: true, IsBoot: true, partitions: [partition({ mounts: ['C:\\'] })] });
  const locks = new Set();
  const machine = {
    disks: [system, ...disks],
    pageFiles: [],
    administrator: true,
    facts: { rotational: false, trims: true },
    changes: [],
    commands: [],
    /** Called as each request arrives. */
    onRequest() {},

    isAdministrator: () => machine.administrator,
    factsOf: () => machine.facts,
    tryLock: (number) =>
      locks.has(number) ? undefined : locks.add(number) && { release: () => locks.delete(number) },
    fileOf(number) {
      const path = join(directory, `disk-${number}`);
      writeFileSync(path, '', { flag: 'a' });
      truncateSync(path, MIB);
      return path;
    },
    async discard(number, sizeBytes, check) {
      await check();
      machine.changes.push(`discard ${number} ${sizeBytes}`);
    },
    async run(name, args) {
      machine.commands.push([name, ...args]);
      const request = JSON.parse(Buffer.from(args.at(-1), 'base64').toString());
      machine.onRequest(request);
      let answer;
      try {
        answer = { result: carryOut(machine, request, directory) ?? null };
        if (request.action !== 'list')
          machine.changes.push(`${request.action} ${request.disk?.Number ?? request.path}`);
      } catch (error) {
        answer = { error: error.message };
      }
      return { stdout: `answer ${Buffer.from(JSON.stringify(answer)).toString('base64')}\r\n`, stderr: '' };
    },
  };
  return machine;
}
