import { readFileSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { errorCodeOf } from '../../model/errors.js';
import { MIB } from '../../model/units.js';
import { RUN_FILE } from '../../store/file-names.js';
import { filesAt } from '../bundle.js';
import type { Parcel } from '../questions.js';
import { driveStatuses } from './status.js';

/** The time that Ansible takes to read an answer grows with the square of its size. */
const PARCEL_BYTES = 8 * MIB;
const MAX_FILE_BYTES = 64 * MIB;

/** Not a run's own reports, which can be made again, nor its locks and unfinished files. */
const LEFT_BEHIND = /(^|\/)\.|^[^/]+\/report\.(xlsx|html)$/;

/** Each run.json goes first: the controller checks by it that this is the run that it has, before it stores more. */
function resultFiles(directory: string, names: readonly string[]): string[] {
  const paths = names
    .flatMap((name) => filesAt(join(directory, name)))
    .map((path) => relative(directory, path));
  const rank = (path: string): number => (basename(path) === RUN_FILE ? 0 : 1);
  return paths.filter((path) => !LEFT_BEHIND.test(path)).sort((a, b) => rank(a) - rank(b));
}

/** The files that the controller lacks, or has an older state of. */
export async function packParcel(
  directory: string,
  stamps: Record<string, string>,
  budgetBytes = PARCEL_BYTES,
): Promise<Parcel> {
  const drives = await driveStatuses(directory);
  const parcel: Parcel = { files: [], tooLarge: [], more: false, drives };
  let packedBytes = 0;
  for (const path of resultFiles(
    directory,
    drives.map(({ name }) => name),
  )) {
    try {
      const { size, mtimeMs } = statSync(join(directory, path));
      const stamp = `${size} ${mtimeMs}`;
      if (stamps[path] === stamp) continue;
      // A log that keeps growing would keep a collection going for ever, so it waits for its run to end.
      const isGrowing =
        !path.endsWith('.json') &&
        drives.some(({ name, state }) => state === 'running' && path.startsWith(`${name}/`));
      if (isGrowing) continue;
      if (size > MAX_FILE_BYTES) parcel.tooLarge.push(join(directory, path));
      else if (packedBytes >= budgetBytes) parcel.more = true;
      else {
        const content = gzipSync(readFileSync(join(directory, path))).toString('base64');
        parcel.files.push({ path, stamp, content });
        packedBytes += content.length;
      }
    } catch (error) {
      if (errorCodeOf(error) !== 'ENOENT') throw error;
    }
  }
  return parcel;
}
