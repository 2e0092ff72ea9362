// A fixed VHD is the disk's bytes and then this footer, as in Microsoft's Virtual Hard Disk Image Format
// Specification 1.0. Its numbers are big-endian.
import { InputError } from '../../model/errors.js';
import { GIB } from '../../model/units.js';

export const FOOTER_BYTES = 512;
export const MAX_VHD_BYTES = 2040 * GIB;

const COOKIE = 'conectix';
const AT = {
  features: 8,
  version: 12,
  dataOffset: 16,
  timestamp: 24,
  creator: 28,
  creatorVersion: 32,
  creatorHost: 36,
  originalSize: 40,
  currentSize: 48,
  cylinders: 56,
  heads: 58,
  sectorsPerTrack: 59,
  diskType: 60,
  checksum: 64,
  uuid: 68,
};
const FIXED_TYPE = 2;
const OTHER_TYPES: Record<number, string> = { 3: 'dynamic', 4: 'differencing' };
const EPOCH_MS = Date.UTC(2000, 0, 1);
/** QEMU takes the size from the geometry, which rounds down, unless the creator is one of a few. This is Hyper-V's. */
const CREATOR = 'win ';

export interface Geometry {
  cylinders: number;
  heads: number;
  sectorsPerTrack: number;
}

export interface VhdFooter {
  dataBytes: number;
  originalBytes: number;
  geometry: Geometry;
  createdAt: Date;
  uuid: string;
}

/** The specification's appendix: the fewest sectors per track that keep the heads and cylinders within ATA's limits. */
export function geometryOf(dataBytes: number): Geometry {
  const sectors = Math.min(dataBytes / 512, 65_535 * 16 * 255);
  const tracksOf = (sectorsPerTrack: number): number => Math.floor(sectors / sectorsPerTrack);
  const shape = (sectorsPerTrack: number, heads: number): Geometry => ({
    cylinders: Math.floor(tracksOf(sectorsPerTrack) / heads),
    heads,
    sectorsPerTrack,
  });
  if (sectors >= 65_535 * 16 * 63) return shape(255, 16);
  const heads = Math.max(4, Math.ceil(tracksOf(17) / 1024));
  if (heads <= 16 && tracksOf(17) < heads * 1024) return shape(17, heads);
  return shape(tracksOf(31) < 16 * 1024 ? 31 : 63, 16);
}

function checksumOf(footer: Buffer): number {
  const isCounted = (index: number): boolean => index < AT.checksum || index >= AT.checksum + 4;
  return ~footer.reduce((sum, byte, index) => sum + (isCounted(index) ? byte : 0), 0) >>> 0;
}

export function encodeFooter({ dataBytes, originalBytes, geometry, createdAt, uuid }: VhdFooter): Buffer {
  const footer = Buffer.alloc(FOOTER_BYTES);
  footer.write(COOKIE);
  footer.writeUInt32BE(2, AT.features);
  footer.writeUInt32BE(0x1_0000, AT.version);
  footer.writeBigInt64BE(-1n, AT.dataOffset);
  footer.writeUInt32BE(((createdAt.getTime() - EPOCH_MS) / 1000) >>> 0, AT.timestamp);
  footer.write(CREATOR, AT.creator);
  footer.writeUInt32BE(0x1_0000, AT.creatorVersion);
  footer.write('Wi2k', AT.creatorHost);
  footer.writeBigUInt64BE(BigInt(originalBytes), AT.originalSize);
  footer.writeBigUInt64BE(BigInt(dataBytes), AT.currentSize);
  footer.writeUInt16BE(geometry.cylinders, AT.cylinders);
  footer.writeUInt8(geometry.heads, AT.heads);
  footer.writeUInt8(geometry.sectorsPerTrack, AT.sectorsPerTrack);
  footer.writeUInt32BE(FIXED_TYPE, AT.diskType);
  footer.write(uuid.replaceAll('-', ''), AT.uuid, 'hex');
  footer.writeUInt32BE(checksumOf(footer), AT.checksum);
  return footer;
}

export function isFooter(bytes: Buffer): boolean {
  return bytes.length === FOOTER_BYTES && bytes.toString('latin1', 0, COOKIE.length) === COOKIE;
}

/** `footer` is the end of a file of `fileBytes`. */
export function decodeFooter(footer: Buffer, fileBytes: number, fileName: string): VhdFooter {
  const damaged = (how: string): InputError =>
    new InputError(`${fileName} is not a whole VHD: ${how}. Copy it again from where it came.`);
  if (!isFooter(footer)) throw damaged('it does not end with a footer');
  if (footer.readUInt32BE(AT.checksum) !== checksumOf(footer))
    throw damaged("its footer's checksum is wrong");
  const type = footer.readUInt32BE(AT.diskType);
  if (type !== FIXED_TYPE) {
    throw new InputError(
      `${fileName} is a ${OTHER_TYPES[type] ?? `type ${type}`} VHD, and only fixed ones are read. Convert it: qemu-img convert -O vpc -o subformat=fixed.`,
    );
  }
  const dataBytes = Number(footer.readBigUInt64BE(AT.currentSize));
  if (dataBytes !== fileBytes - FOOTER_BYTES || dataBytes % 512 !== 0) {
    throw damaged(`its footer counts ${dataBytes} bytes, and ${fileBytes - FOOTER_BYTES} come before it`);
  }
  return {
    dataBytes,
    originalBytes: Math.min(Number(footer.readBigUInt64BE(AT.originalSize)), dataBytes),
    geometry: {
      cylinders: footer.readUInt16BE(AT.cylinders),
      heads: footer.readUInt8(AT.heads),
      sectorsPerTrack: footer.readUInt8(AT.sectorsPerTrack),
    },
    createdAt: new Date(EPOCH_MS + footer.readUInt32BE(AT.timestamp) * 1000),
    uuid: footer.toString('hex', AT.uuid, AT.uuid + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  };
}
