import { statSync } from 'node:fs';
import { ANONYMOUS_PREFIX, type KnownDrive } from '../../whole-disk.js';
import type { Sysfs } from '../sysfs.js';
import { backingFileOf, blockDirectory, partitionNumber, sectorsAsBytes, wholeDiskOf } from '../topology.js';
import { ataLabel, paddedText } from './identify-text.js';

/** What sysfs says of a block device. A partition has its disk's label, and its own size and `uniqueId`. */
export interface Drive extends KnownDrive {
  name: string;
  transport: 'nvme' | 'ata' | 'scsi' | 'other';
  physicalSectorBytes: number;
  rotational: boolean;
  /** Made by a hypervisor or the kernel, which call a disk rotational whatever holds its data. */
  virtual: boolean;
}

const VIRTUAL_MODEL = /qemu|vbox|vmware|virtual|msft|xen|google|amazon|blockvolume|lio-org|scsi_debug/i;

/** VPD page 0x89 holds the ATA IDENTIFY data from this byte. The SCSI model is cut to 16 characters; this is not. */
const ATA_IDENTIFY_AT = 60;

export function cachedAtaIdentify(sysfs: Sysfs, directory: string): Buffer | undefined {
  return sysfs.bytes(`${directory}/device/vpd_pg89`)?.subarray(ATA_IDENTIFY_AT);
}

function transportOf(sysfs: Sysfs, directory: string): Drive['transport'] {
  if (sysfs.number(`${directory}/nsid`) !== undefined) return 'nvme';
  if (sysfs.text(`${directory}/device/vendor`) === 'ATA') return 'ata';
  return sysfs.text(`${directory}/device/scsi_level`) === undefined ? 'other' : 'scsi';
}

function labelOf(sysfs: Sysfs, directory: string, transport: Drive['transport']): Drive['label'] {
  const text = (attribute: string): string | undefined => sysfs.text(`${directory}/${attribute}`);
  if (transport === 'nvme' || transport === 'other') {
    return {
      model: text('device/model') ?? text('device/name') ?? (text('loop/backing_file') && 'Loop device'),
      serial: text('device/serial') ?? text('serial'),
      firmware: text('device/firmware_rev'),
      namespaceId: sysfs.number(`${directory}/nsid`),
    };
  }
  const identify = ataLabel(cachedAtaIdentify(sysfs, directory));
  const vendor = transport === 'scsi' ? text('device/vendor') : undefined;
  return {
    model: identify.model ?? [vendor, text('device/model')].filter(Boolean).join(' '),
    serial: paddedText(sysfs.bytes(`${directory}/device/vpd_pg80`)?.subarray(4)) ?? identify.serial,
    firmware: identify.firmware ?? text('device/rev'),
  };
}

/** Tells an image from a later one of the same name, which often gets the same inode. */
function imageStamp(path: string): string {
  try {
    const { ino, birthtimeNs } = statSync(path, { bigint: true });
    // Without statx, Node gives the change time as the birth time, even in /proc, which has none.
    return statSync('/proc/version').birthtimeMs === 0 ? `${ino}:${birthtimeNs}` : `${ino}`;
  } catch {
    return '';
  }
}

function diskIdOf(sysfs: Sysfs, disk: string, { model = '', serial, namespaceId }: Drive['label']): string {
  const directory = blockDirectory(disk);
  const text = (attribute: string): string | undefined => sysfs.text(`${directory}/${attribute}`);
  // A namespace's WWID is left out: a format may change it.
  if (namespaceId !== undefined && serial) return `nvme:${model}:${serial}:${namespaceId}`;
  // The volumes of a RAID controller or an array can share its serial, so their WWID goes in.
  const wwid = text('device/wwid') ?? text('dm/uuid') ?? text('md/uuid');
  if (serial ?? wwid) return `disk:${model}:${serial ?? ''}:${wwid?.replace(/\s+/g, ' ') ?? ''}`;
  const image = backingFileOf(sysfs, disk);
  if (image) return `image:${image}:${imageStamp(image)}:${text('loop/offset') ?? 0}`;
  return `${ANONYMOUS_PREFIX}${(sysfs.resolve(`${directory}/device`) ?? disk).replace('/sys/devices/', '')}`;
}

export function readDrive(sysfs: Sysfs, name: string): Drive {
  const disk = wholeDiskOf(sysfs, name);
  const directory = blockDirectory(disk);
  const transport = transportOf(sysfs, directory);
  const label = labelOf(sysfs, directory, transport);
  const logicalSectorBytes = sysfs.number(`${directory}/queue/logical_block_size`) ?? 512;
  const part =
    disk === name ? '' : `:part${partitionNumber(sysfs, name)}@${sectorsAsBytes(sysfs, name, 'start')}`;
  return {
    name,
    label,
    transport,
    sizeBytes: sectorsAsBytes(sysfs, name, 'size'),
    logicalSectorBytes,
    physicalSectorBytes: sysfs.number(`${directory}/queue/physical_block_size`) ?? logicalSectorBytes,
    rotational: sysfs.number(`${directory}/queue/rotational`) === 1,
    virtual:
      transport === 'other' ||
      VIRTUAL_MODEL.test(label.model ?? '') ||
      /\/virtio\d/.test(sysfs.resolve(directory) ?? ''),
    uniqueId: diskIdOf(sysfs, disk, label) + part,
  };
}
