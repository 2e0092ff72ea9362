// Loop devices on images that the running test makes. All of it is undone when the test ends.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { runTool } from '../../../src/system/tool.js';
import { drivescore } from '../../support/cli.js';
import { hasTools, isLinux, isRoot } from '../../support/needs.js';
import { writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

export const hasLoops = isLinux && isRoot && hasTools('losetup', 'sfdisk', 'partx', 'mkfs.ext4', 'mkfs.xfs');

export const tool = async (name, ...args) => (await runTool(name, args)).stdout.trim();
export const digestOf = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');

export function mountsOf(disk) {
  const mounts = readFileSync('/proc/self/mounts', 'utf8').split('\n');
  return mounts.map((line) => line.split(' ')).filter(([source]) => source.replace(/p\d+$/, '') === disk);
}

/** Goes by the image, since a loop device that a test has let go may be another's by now. */
export async function detach(image) {
  const disks = await tool('losetup', '--associated', image, '--noheadings', '--output', 'NAME');
  for (const disk of disks.split('\n').filter(Boolean)) {
    for (const [, point] of mountsOf(disk)) await tool('umount', '--lazy', point);
    await tool('losetup', '--detach', disk);
  }
}

export const attach = (image, ...flags) => tool('losetup', '--find', '--show', '--partscan', ...flags, image);

/** Larger than ext4 lets a file be, so its sparse image lies in memory. */
export async function hugeLoopDisk(sizeBytes) {
  const image = join(await mount('-t', 'tmpfs', '-o', 'size=4g', 'none'), 'disk.img');
  writeFileSync(image, '');
  truncateSync(image, sizeBytes);
  onTestFinished(() => detach(image));
  return { image, disk: await attach(image) };
}

/** `content` is a size, or the bytes themselves. */
export async function loopDisk(content, ...flags) {
  const image = join(scratchDirectory(), 'disk.img');
  writeFileSync(image, Buffer.isBuffer(content) ? content : '');
  if (!Buffer.isBuffer(content)) truncateSync(image, content);
  onTestFinished(() => detach(image));
  return { image, disk: await attach(image, ...flags) };
}

export async function mount(...args) {
  const point = join(scratchDirectory(), 'my volume');
  mkdirSync(point);
  await tool('mount', ...args, point);
  onTestFinished(() => execa('umount', ['--lazy', point], { reject: false }));
  return point;
}

export async function loopVolume(sizeBytes) {
  const { disk, image } = await loopDisk(sizeBytes);
  await tool('mkfs.ext4', '-q', '-m', '0', disk);
  return { disk, image, point: await mount(disk) };
}

/** Starts `drivescore run --yes`. The child is killed if it outlives the test. */
export function startRun(body, target, flags = [], options = {}) {
  const cwd = scratchDirectory();
  const common = ['--target', target, '--test-id', 'run', '--yes', '--no-precondition'];
  const child = drivescore(['run', writeRecipe(body, cwd), ...common, ...flags], { cwd, ...options });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await child;
  });
  return { child, cwd, directory: join(cwd, 'results', 'run') };
}
