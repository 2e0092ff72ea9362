// Changes a few parts of a zip. The others are copied still compressed: unpacked, a large cohort's sheets are
// hundreds of megabytes. The offsets are those of PKWARE's APPNOTE, section 4.3.
import { inflateRawSync } from 'node:zlib';
import { Zip, ZipDeflate, type ZipInputFile } from 'fflate';

const END = { bytes: 22, entries: 10, directory: 16 };
const ENTRY = { bytes: 46, method: 10, crc: 16, packed: 20, size: 24, lengths: [28, 30, 32], header: 42 };
const HEADER = { bytes: 30, lengths: [26, 28] };

/** A part's new text, from its old text. A new part's old text is empty. */
export type Patches = Map<string, (old: string) => string>;

function* packedParts(zip: Buffer): Iterable<ZipInputFile & { packed: Buffer }> {
  const after = (start: number, { bytes, lengths }: typeof HEADER): number =>
    lengths.reduce((end, offset) => end + zip.readUInt16LE(start + offset), start + bytes);
  const end = zip.length - END.bytes;
  let entry = zip.readUInt32LE(end + END.directory);
  for (let left = zip.readUInt16LE(end + END.entries); left > 0; left--, entry = after(entry, ENTRY)) {
    const name = entry + ENTRY.bytes;
    const data = after(zip.readUInt32LE(entry + ENTRY.header), HEADER);
    yield {
      filename: zip.toString('utf8', name, name + zip.readUInt16LE(entry + ENTRY.lengths[0]!)),
      compression: zip.readUInt16LE(entry + ENTRY.method),
      crc: zip.readUInt32LE(entry + ENTRY.crc),
      size: zip.readUInt32LE(entry + ENTRY.size),
      packed: zip.subarray(data, data + zip.readUInt32LE(entry + ENTRY.packed)),
    };
  }
}

export function patchZip(zip: Buffer, patches: Patches): Buffer {
  const pieces: Uint8Array[] = [];
  const patched = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  const oldTexts = new Map<string, string>();
  for (const { packed, ...part } of packedParts(zip)) {
    if (patches.has(part.filename)) oldTexts.set(part.filename, inflateRawSync(packed).toString());
    else {
      patched.add(part);
      part.ondata!(null, packed as Uint8Array<ArrayBuffer>, true);
    }
  }
  for (const [name, patch] of patches) {
    const part = new ZipDeflate(name);
    patched.add(part);
    part.push(Buffer.from(patch(oldTexts.get(name) ?? '')), true);
  }
  patched.end();
  return Buffer.concat(pieces);
}
