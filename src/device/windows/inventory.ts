// The disks, from the classes MSFT_Disk, MSFT_Partition, MSFT_Volume and Win32_PageFileUsage.
import { z } from 'zod';
import { RunError } from '../../model/errors.js';
import { ANONYMOUS_PREFIX, type KnownDrive } from '../whole-disk.js';
import type { Host } from './host.js';
import { diskPath } from './names.js';
import { askStorage, type Pin } from './powershell.js';

const text = z
  .string()
  .nullish()
  .transform((value) => value ?? '');
const count = z
  .number()
  .nullish()
  .transform((value) => value ?? 0);
/** Null where Windows does not know, as for a disk that is offline. A flag that is missing is an error. */
const flag = z.boolean().nullable().transform(Boolean);

const diskSchema = z.object({
  /** Null for the disk of another node of a cluster. */
  Number: z.number().nullable(),
  ...{ UniqueId: text, SerialNumber: text, FriendlyName: text, FirmwareVersion: text, ImagePath: text },
  ...{ UniqueIdFormat: count, Size: count, LogicalSectorSize: count, PhysicalSectorSize: count },
  ...{ BusType: count, PartitionStyle: count },
  ...{
    IsSystem: flag,
    IsBoot: flag,
    BootFromDisk: flag,
    IsOffline: flag,
    IsReadOnly: flag,
    IsClustered: flag,
  },
});
const partitionSchema = z.object({
  DiskNumber: z.number().nullable(),
  ...{ PartitionNumber: count, Size: count, GptType: text, MbrType: count },
  AccessPaths: z.array(z.string()).nullable(),
});
const inventorySchema = z.object({
  disks: z.array(diskSchema),
  partitions: z.array(partitionSchema),
  volumes: z.array(z.object({ Path: text, FileSystem: text, FileSystemLabel: text })),
  pageFiles: z.array(z.string()),
});
type Inventory = z.infer<typeof inventorySchema>;

/** By GPT type, or by MBR type. */
const ROLES: Record<string, Partition['role']> = {
  '{e3c9e316-0b5c-4db8-817d-f92df00215ae}': 'reserved',
  '{e75caf8f-f680-4cee-afa3-b001e56efc2d}': 'storage pool',
  '{5808c8aa-7e8f-42e0-85d2-e1e90434cfb3}': 'dynamic volume',
  '{af9b60a0-1431-4f62-bc68-3311714a69ad}': 'dynamic volume',
  [0x42]: 'dynamic volume',
  [0xe7]: 'storage pool',
};
/** Any other UniqueIdFormat is one that the drive reports itself. */
const MADE_UP_ID = 0;

export interface Partition {
  number: number;
  sizeBytes: number;
  role?: 'reserved' | 'storage pool' | 'dynamic volume';
  /** `\\?\Volume{...}\` */
  volume?: string;
  /** Drive letters and folders, each with a final backslash. */
  mounts: string[];
  filesystem: string;
  label: string;
}

export interface Disk extends KnownDrive {
  number: number;
  path: string;
  pin: Pin;
  physicalSectorBytes: number;
  busType: number;
  /** The file, if the disk is an attached image. */
  image?: string;
  table?: 'MBR' | 'GPT';
  partitions: Partition[];
  pageFiles: string[];
  /** It holds what starts the computer, or Windows itself. */
  system: boolean;
  offline: boolean;
  readOnly: boolean;
  clustered: boolean;
}

function partitionOf(raw: Inventory['partitions'][number], { volumes }: Inventory): Partition {
  const paths = (raw.AccessPaths ?? []).filter((path) => path !== '');
  const volume = paths.find((path) => /^\\\\\?\\Volume\{/i.test(path));
  const { FileSystem = '', FileSystemLabel = '' } =
    volumes.find(({ Path }) => Path.toLowerCase() === volume?.toLowerCase()) ?? {};
  return {
    number: raw.PartitionNumber,
    sizeBytes: raw.Size,
    role: ROLES[raw.GptType.toLowerCase() || raw.MbrType],
    volume,
    mounts: paths.filter((path) => path !== volume),
    filesystem: FileSystem,
    label: FileSystemLabel,
  };
}

function diskOf(raw: Inventory['disks'][number], number: number, inventory: Inventory): Disk {
  const { UniqueId, SerialNumber, Size } = raw;
  const [model, serial, firmware] = [raw.FriendlyName, SerialNumber, raw.FirmwareVersion].map(
    (value) => value.trim() || undefined,
  );
  const partitions = inventory.partitions
    .filter(({ DiskNumber }) => DiskNumber === number)
    .map((partition) => partitionOf(partition, inventory));
  const mounts = partitions.flatMap((partition) => partition.mounts.map((path) => path.toLowerCase()));
  const anonymous = serial === undefined && raw.UniqueIdFormat === MADE_UP_ID;
  return {
    number,
    path: diskPath(number),
    pin: { Number: number, UniqueId, SerialNumber, Size },
    label: { model, serial, firmware },
    // Cheap drives share one UniqueId, and the namespaces of one drive can share its serial.
    uniqueId: `${anonymous ? ANONYMOUS_PREFIX : ''}${[model, serial, UniqueId].join(':')}`,
    sizeBytes: Size,
    logicalSectorBytes: raw.LogicalSectorSize,
    physicalSectorBytes: raw.PhysicalSectorSize,
    busType: raw.BusType,
    image: raw.ImagePath || undefined,
    table: ([undefined, 'MBR', 'GPT'] as const)[raw.PartitionStyle],
    partitions,
    pageFiles: inventory.pageFiles.filter((file) =>
      mounts.some((path) => file.toLowerCase().startsWith(path)),
    ),
    system: raw.IsSystem || raw.IsBoot || raw.BootFromDisk,
    offline: raw.IsOffline,
    readOnly: raw.IsReadOnly,
    clustered: raw.IsClustered,
  };
}

export async function readDisks({ run }: Host): Promise<Disk[]> {
  const { data: inventory, error } = inventorySchema.safeParse(await askStorage(run, { action: 'list' }));
  if (!inventory) {
    throw new RunError(
      `Windows' list of disks is not as expected at "${error.issues[0]?.path.join('.')}", so no disk is touched. Test a volume such as E: instead.`,
    );
  }
  return inventory.disks
    .flatMap((raw) => (raw.Number === null ? [] : [diskOf(raw, raw.Number, inventory)]))
    .sort((one, other) => one.number - other.number);
}
