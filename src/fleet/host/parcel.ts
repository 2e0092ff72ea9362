import { closeSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { errorCodeOf } from '../../model/errors.js';
import { MIB } from '../../model/units.js';
import { RUN_FILE } from '../../store/file-names.js';
import { filesAt } from '../bundle.js';
import { FETCHED_UP_TO, type Parcel } from '../questions.js';
import { driveStatuses } from './status.js';

/** The time that Ansible takes to read an answer grows with the square of its size. */
const PARCEL_BYTES = 8 * MIB;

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

const stampOf = ({ size, mtimeMs }: Stats): string => `${size} ${mtimeMs}`;

function readPiece(path: string, offsetBytes: number, lengthBytes: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const buffer = Buffer.alloc(lengthBytes);
    return buffer.subarray(0, readSync(file, buffer, 0, lengthBytes, offsetBytes));
  } finally {
    closeSync(file);
  }
}

/** The files that the controller lacks, or has an older state of. */
export async function packParcel(
  directory: string,
  stamps: Record<string, string>,
  budgetBytes = PARCEL_BYTES,
  pieceBytes = PARCEL_BYTES,
): Promise<Parcel> {
  const drives = await driveStatuses(directory);
  const parcel: Parcel = { files: [], more: false, drives };
  let packedBytes = 0;
  for (const path of resultFiles(
    directory,
    drives.map(({ name }) => name),
  )) {
    try {
      const stats = statSync(join(directory, path));
      const [size, stamp] = [stats.size, stampOf(stats)];
      if (stamps[path] === stamp) continue;
      // A log that keeps growing would keep a collection going for ever, so it waits for its run to end.
      const isGrowing =
        !path.endsWith('.json') &&
        drives.some(({ name, state }) => state === 'running' && path.startsWith(`${name}/`));
      if (isGrowing) continue;
      const [fetchedStamp, fetchedBytes] = stamps[path]?.split(FETCHED_UP_TO) ?? [];
      let offsetBytes = fetchedStamp === stamp ? Number(fetchedBytes) : 0;
      let isLast = false;
      while (!isLast && packedBytes < budgetBytes) {
        const lengthBytes = Math.min(pieceBytes, size - offsetBytes);
        const bytes = readPiece(join(directory, path), offsetBytes, lengthBytes);
        // It was replaced meanwhile, and the next parcel brings the new one.
        if (bytes.length < lengthBytes || stampOf(statSync(join(directory, path))) !== stamp) break;
        isLast = offsetBytes + lengthBytes === size;
        const content = gzipSync(bytes).toString('base64');
        parcel.files.push({
          path,
          stamp,
          content,
          ...(size > pieceBytes && { piece: { offsetBytes, isLast } }),
        });
        packedBytes += content.length;
        offsetBytes += lengthBytes;
      }
      // Nothing else may go before a run.json that has to be sent again.
      if (!isLast) return { ...parcel, more: true };
    } catch (error) {
      if (errorCodeOf(error) !== 'ENOENT') throw error;
    }
  }
  return parcel;
}
