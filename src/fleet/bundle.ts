import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { MIB } from '../model/units.js';
import { readBytes } from '../system/read-text.js';

export const MAX_SHIPPED_FILE_BYTES = 256 * MIB;

export interface Bundle {
  /** Its kind and a hash of its content, so a host that has the name has the files. */
  name: string;
  bytes: Uint8Array;
}

/** A file itself, or all those in a directory. Packages within it are not its own. */
export function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  return readdirSync(path)
    .filter((name) => !['node_modules', '.git', '__pycache__'].includes(name))
    .flatMap((name) => filesAt(join(path, name)));
}

/**
 * Gzip of a line of JSON that lists each file's path, size and mode, followed by the files. Node unpacks that by
 * itself, so a host needs no other tool. `sources` maps a path in the bundle to the file to read.
 */
export function packBundle(kind: 'package' | 'recipe', sources: ReadonlyMap<string, string>): Bundle {
  const files = [...sources.keys()].sort().map((path) => {
    const source = sources.get(path)!;
    const mode = statSync(source).mode & 0o100 ? 0o755 : 0o644;
    return { path, mode, bytes: readBytes(source, MAX_SHIPPED_FILE_BYTES) };
  });
  const index = JSON.stringify(files.map(({ path, bytes, mode }) => [path, bytes.length, mode]));
  const whole = Buffer.concat([Buffer.from(`${index}\n`), ...files.map(({ bytes }) => bytes)]);
  const hash = createHash('sha256').update(whole).digest('hex').slice(0, 20);
  return { name: `${kind}-${hash}`, bytes: gzipSync(whole, { level: 3 }) };
}
