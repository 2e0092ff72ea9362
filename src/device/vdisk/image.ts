import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  realpathSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { DrivescoreError, errorCodeOf, InputError } from '../../model/errors.js';
import { formatBytes, MIB } from '../../model/units.js';
import { describeFileError } from '../../system/file-errors.js';
import type { Image } from '../platform.js';
import {
  decodeFooter,
  encodeFooter,
  FOOTER_BYTES,
  geometryOf,
  isFooter,
  MAX_VHD_BYTES,
  type VhdFooter,
} from './vhd-footer.js';

export type ImageFile = Image & { footer?: VhdFooter };

/** Containers that would be wrecked if taken for a raw disk, by how they start. */
const FOREIGN: Record<string, string> = {
  vhdxfile: 'VHDX',
  'QFI\xfb': 'qcow2',
  KDMV: 'VMDK',
  '# Disk DescriptorFile': 'VMDK',
  '<<< ': 'VDI',
};

export const formatByName = (path: string): Image['format'] => (/\.vhd$/i.test(path) ? 'vhd' : 'raw');

function withFile<T>(verb: string, path: string, flags: string, use: (descriptor: number) => T): T {
  try {
    const descriptor = openSync(path, flags);
    try {
      return use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (error instanceof DrivescoreError) throw error;
    if (errorCodeOf(error) === 'EEXIST') throw new InputError(`${path} exists already. Choose another name.`);
    throw new InputError(describeFileError(verb, path, error));
  }
}

function checkSize(format: Image['format'], dataBytes: number): void {
  if (dataBytes < MIB || dataBytes % 512 !== 0) {
    throw new InputError(
      `A disk of ${dataBytes} bytes is not possible. Give whole 512-byte sectors, and 1M or more.`,
    );
  }
  if (format === 'vhd' && dataBytes > MAX_VHD_BYTES) {
    throw new InputError(`A VHD ends at 2040 GiB, short of ${formatBytes(dataBytes)}. Use a raw image.`);
  }
}

function setSize(
  descriptor: number,
  dataBytes: number,
  footer?: Omit<VhdFooter, 'dataBytes' | 'geometry'>,
): void {
  if (footer) {
    const bytes = encodeFooter({ ...footer, dataBytes, geometry: geometryOf(dataBytes) });
    writeSync(descriptor, bytes, 0, FOOTER_BYTES, dataBytes);
  } else ftruncateSync(descriptor, dataBytes);
  fsyncSync(descriptor);
}

export function createImage(path: string, dataBytes: number, format: Image['format']): void {
  checkSize(format, dataBytes);
  const claimed = /\.(vhdx?|qcow2?|vmdk|vdi)$/i.exec(path)?.[1]?.toLowerCase();
  if (claimed !== undefined && claimed !== format) {
    throw new InputError(
      `${path} would be a ${format} image under another format's name. End it with .img or .vhd.`,
    );
  }
  withFile('create', path, 'wx', (descriptor) => {
    try {
      const footer = { originalBytes: dataBytes, createdAt: new Date(), uuid: randomUUID() };
      setSize(descriptor, dataBytes, format === 'vhd' ? footer : undefined);
    } catch (error) {
      rmSync(path, { force: true });
      throw error;
    }
  });
}

function locate(given: string): { path: string; fileBytes: number } {
  try {
    const stats = statSync(given);
    if (stats.isFile()) return { path: realpathSync.native(given), fileBytes: stats.size };
  } catch (error) {
    throw new InputError(describeFileError('read', given, error));
  }
  throw new InputError(`${given} is not an image file. "drivescore vdisk create" makes one.`);
}

export function readImage(given: string): ImageFile {
  const { path, fileBytes } = locate(given);
  return withFile('read', given, 'r', (descriptor) => {
    const read = (position: number): Buffer => {
      const bytes = Buffer.alloc(FOOTER_BYTES);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, FOOTER_BYTES, position));
    };
    const [head, tail] = [read(0), read(Math.max(0, fileBytes - FOOTER_BYTES))];
    const foreign = Object.entries(FOREIGN).find(([magic]) => head.toString('latin1').startsWith(magic))?.[1];
    if (foreign && !isFooter(tail)) {
      throw new InputError(
        `${given} is a ${foreign} image, and only raw and fixed VHD are read. Convert it: qemu-img convert -O raw.`,
      );
    }
    // A dynamic VHD also starts with a copy of its footer.
    if (isFooter(tail) || isFooter(head) || formatByName(given) === 'vhd') {
      const footer = decodeFooter(tail, fileBytes, given);
      return { path, format: 'vhd', dataBytes: footer.dataBytes, footer };
    }
    if (fileBytes === 0 || fileBytes % 512 !== 0) {
      throw new InputError(
        `${given} is not a disk image: its ${fileBytes} bytes are not whole 512-byte sectors.`,
      );
    }
    return { path, format: 'raw', dataBytes: fileBytes };
  });
}

export function expandImage({ path, format, dataBytes, footer }: ImageFile, newBytes: number): void {
  checkSize(format, newBytes);
  if (newBytes < dataBytes) {
    throw new InputError(
      `${path} holds ${formatBytes(dataBytes)} already, and an image is never shrunk. Give a larger size.`,
    );
  }
  if (newBytes === dataBytes) return;
  withFile('expand', path, 'r+', (descriptor) => {
    // The new footer is safe before the old one goes, so the image is valid whenever the power fails.
    setSize(descriptor, newBytes, footer);
    if (footer) writeSync(descriptor, Buffer.alloc(FOOTER_BYTES), 0, FOOTER_BYTES, dataBytes);
    fsyncSync(descriptor);
  });
}
