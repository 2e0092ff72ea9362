import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { plainWorkload } from '../../src/model/workload/workload.js';
import { scratchDirectory } from './scratch.js';

const GUARD_BYTES = 256 * 1024;
const FILLER = 0xa5;

export const randomWrites = (settings = {}) =>
  plainWorkload({
    writePercentage: 100,
    accessPattern: 'random',
    blockSizeBytes: 4096,
    queueDepth: 4,
    direct: false,
    ...settings,
  });

/** One file with a region for each workload, and untouched space around each. */
export function guardedFile(workloads, { lengthBytes = 1024 * 1024, fileName = 'target.dat' } = {}) {
  const directory = scratchDirectory();
  const path = join(directory, fileName);
  const pitch = lengthBytes + GUARD_BYTES;
  const size = GUARD_BYTES + workloads.length * pitch;
  writeFileSync(path, Buffer.alloc(size, FILLER));
  const jobs = workloads.map((workload, index) => ({
    name: `stream ${index + 1}`,
    workload,
    seed: index + 1,
    region: {
      kind: 'file' as const,
      path,
      offsetBytes: GUARD_BYTES + index * pitch,
      lengthBytes,
      sectorBytes: 512,
    },
  }));
  return {
    directory,
    path,
    jobs,
    regionBytes: (index) =>
      readFileSync(path).subarray(jobs[index].region.offsetBytes).subarray(0, lengthBytes),
    /** The guards that were written to, numbered from 0, and whether the file changed size. */
    damage() {
      const bytes = readFileSync(path);
      const intact = (index) =>
        bytes.subarray(index * pitch, index * pitch + GUARD_BYTES).equals(Buffer.alloc(GUARD_BYTES, FILLER));
      return [
        ...[...Array(jobs.length + 1).keys()].filter((index) => !intact(index)),
        ...(bytes.length === size ? [] : ['size']),
      ];
    },
  };
}

/** The offsets of the 4 KiB blocks that no longer hold the filler. */
export function writtenBlocks(bytes) {
  const filler = Buffer.alloc(4096, FILLER);
  return Array.from({ length: bytes.length / 4096 }, (_, index) => index * 4096).filter(
    (offset) => !bytes.subarray(offset, offset + 4096).equals(filler),
  );
}

export async function startLoad(
  createEngine,
  { directory, jobs },
  { signal = new AbortController().signal, ...options } = {},
) {
  const engine = await createEngine({ directory, extraArguments: [], ...options });
  const load = await engine.start({ label: '0001-test', jobs }, signal);
  onTestFinished(() => load.stop());
  return load;
}
