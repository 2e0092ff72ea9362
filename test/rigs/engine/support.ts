import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { randomWrites } from '../../support/generator-loads.js';
import { hasTools, isLinux, isRoot } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';

export const hasLoops = isLinux && isRoot && hasTools('losetup', 'mkfs.ext4', 'fsfreeze');
export const DEVICE_BYTES = 64 * MIB;

function sparseImage(directory, bytes) {
  const image = join(directory, 'image');
  writeFileSync(image, '');
  truncateSync(image, bytes);
  return image;
}

/** A loop device on a sparse image in `directory`. Without `merges`, its counters count our I/Os. */
export async function loopDevice({ directory = scratchDirectory(), merges = false } = {}) {
  const image = sparseImage(directory, DEVICE_BYTES);
  const { stdout: path } = await execa('losetup', ['--find', '--show', image]);
  const sysfs = `/sys/block/${basename(path)}`;
  writeFileSync(`${sysfs}/queue/nomerges`, merges ? '0' : '2');
  onTestFinished(async () => {
    writeFileSync(`${sysfs}/queue/nomerges`, '0');
    await execa('losetup', ['--detach', path]);
  });
  return { path, image, sysfs };
}

/** A mounted ext4 of that size. */
export async function smallFilesystem(bytes) {
  const directory = scratchDirectory();
  const [image, mountPoint] = [sparseImage(directory, bytes), join(directory, 'mounted')];
  mkdirSync(mountPoint);
  await execa('mkfs.ext4', ['-q', '-m', '0', '-b', '4096', image]);
  await execa('mount', ['-o', 'loop', image, mountPoint]);
  onTestFinished(() => execa('umount', ['--lazy', mountPoint]));
  return mountPoint;
}

/** Until the function returned is called, every write to the filesystem hangs. */
export async function freeze(mountPoint) {
  const thaw = () => execa('fsfreeze', ['--unfreeze', mountPoint], { reject: false });
  onTestFinished(thaw);
  await execa('fsfreeze', ['--freeze', mountPoint]);
  return thaw;
}

/** One stream of direct 4 KiB random writes, but for its settings. */
export function loadOn(path, settings, kind = 'block') {
  const region = { kind, path, offsetBytes: 0, lengthBytes: DEVICE_BYTES, sectorBytes: 512 };
  return { jobs: [{ name: 'one', seed: 1, region, workload: randomWrites({ direct: true, ...settings }) }] };
}
