// What a disk says about itself. None of it needs an administrator, and a driver may decline any of it.
import { ACCESS, control, openHandle, using } from './handles.js';

const IOCTL_DISK_GET_DRIVE_GEOMETRY_EX = 0x7_00a0;
const IOCTL_STORAGE_QUERY_PROPERTY = 0x2d_1400;
const PROPERTY = { device: 0, seekPenalty: 7, trim: 8 };
/** Positions in STORAGE_DEVICE_DESCRIPTOR. The first four hold the positions of strings. */
const DESCRIPTOR = { vendor: 12, product: 16, revision: 20, serial: 24, busType: 28, bytes: 36 };
/** In the descriptors of seek penalty and of trim. */
const FLAG_POSITION = 8;
const GEOMETRY_SIZE_POSITION = 24;
const MAX_ANSWER_BYTES = 4096;

export interface DriveFacts {
  model?: string;
  serial?: string;
  firmware?: string;
  /** STORAGE_BUS_TYPE. */
  busType?: number;
  rotational: boolean;
  trims: boolean;
}

/** Empty when the device cannot be opened or does not answer. */
export function askDevice(path: string, code: number, input: ArrayBufferView | null = null): Buffer {
  try {
    return using(openHandle(path, ACCESS.none), (handle) => control(handle, code, input, MAX_ANSWER_BYTES));
  } catch {
    return Buffer.alloc(0);
  }
}

export function diskSizeBytes(path: string): number | undefined {
  const geometry = askDevice(path, IOCTL_DISK_GET_DRIVE_GEOMETRY_EX);
  if (geometry.length < GEOMETRY_SIZE_POSITION + 8) return undefined;
  return Number(geometry.readBigInt64LE(GEOMETRY_SIZE_POSITION));
}

export function decodeDeviceDescriptor(descriptor: Buffer): Omit<DriveFacts, 'rotational' | 'trims'> {
  if (descriptor.length < DESCRIPTOR.bytes) return {};
  const text = (field: number): string | undefined => {
    const start = descriptor.readUInt32LE(field);
    return (start > 0 && descriptor.toString('latin1', start).split('\0', 1)[0]?.trim()) || undefined;
  };
  // For drives that are not SCSI, the driver makes up a vendor.
  const vendor = text(DESCRIPTOR.vendor)?.replace(/^(ATA|NVMe)$/, '');
  return {
    model: [vendor, text(DESCRIPTOR.product)].filter(Boolean).join(' ') || undefined,
    serial: text(DESCRIPTOR.serial),
    firmware: text(DESCRIPTOR.revision),
    busType: descriptor.readUInt32LE(DESCRIPTOR.busType),
  };
}

export function readDriveFacts(path: string): DriveFacts {
  const ask = (property: number): Buffer =>
    askDevice(path, IOCTL_STORAGE_QUERY_PROPERTY, Uint32Array.of(property, 0, 0));
  return {
    ...decodeDeviceDescriptor(ask(PROPERTY.device)),
    rotational: Boolean(ask(PROPERTY.seekPenalty)[FLAG_POSITION]),
    trims: Boolean(ask(PROPERTY.trim)[FLAG_POSITION]),
  };
}
