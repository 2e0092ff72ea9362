import { closeSync, fsyncSync, ftruncateSync, openSync } from 'node:fs';
import { createNativeEngine } from '../dist/src/engine/native/engine.js';
import { GIB, KIB, MIB } from '../dist/src/model/units.js';
import { plainWorkload } from '../dist/src/model/workload/workload.js';

export const FILE_BYTES = GIB;

/** Runs `use` on one stream, by default of 4 KiB random reads on one thread over the whole file. */
export async function withLoad(
  { path, backend, workload, costless, offsetBytes = 0, lengthBytes = FILE_BYTES },
  use,
) {
  const job = {
    name: 'bench',
    costless,
    seed: Math.floor(Math.random() * 2 ** 32),
    region: { kind: 'file', path, offsetBytes, lengthBytes, sectorBytes: 512 },
    workload: plainWorkload({
      writePercentage: 0,
      accessPattern: 'random',
      blockSizeBytes: 4 * KIB,
      threads: 1,
      ...workload,
    }),
  };
  const engine = createNativeEngine({ backend });
  const load = await engine.start({ label: 'bench', jobs: [job] }, new AbortController().signal);
  try {
    return await use(load);
  } finally {
    await load.stop();
  }
}

export async function fillFile(path) {
  const fd = openSync(path, 'wx');
  ftruncateSync(fd, FILE_BYTES);
  const workload = {
    writePercentage: 100,
    accessPattern: 'sequential',
    blockSizeBytes: MIB,
    queueDepth: 1,
    ioLimitBytes: FILE_BYTES,
  };
  await withLoad({ path, workload }, (load) => load.hold({ seconds: Infinity }));
  fsyncSync(fd);
  closeSync(fd);
}

export function printRow(name, ...cells) {
  console.log(name.padEnd(44) + cells.map((cell) => String(cell).padStart(12)).join(''));
}
