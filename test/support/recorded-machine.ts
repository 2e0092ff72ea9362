// A machine as /sys, /proc and /dev show it, recorded in the QEMU guest. Its device nodes are empty files.
//   nvme0n1, nvme0n2  namespaces 1 and 2 of RIG1      nvme1n1  RIG4, with 4096-byte sectors
//   sda               the SATA drive RIG2, with sda1, and sda2 under the logical volume dm-0
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Sysfs } from '../../src/device/linux/sysfs.js';
import { scratchDirectory } from './scratch.js';

const RECORDING = readFileSync(new URL('../fixtures/sysfs/qemu-guest.json', import.meta.url), 'utf8');
const NODES = ['nvme0n1', 'nvme0n2', 'nvme1n1', 'sda', 'sda1', 'sda2', 'dm-0'];

export const DEVICE_OPTIONS = {
  targetType: 'auto',
  rawDisk: true,
  purge: true,
  activeRangePercent: 100,
  experimental: false,
};

/** A line of /proc/self/mountinfo. */
export const mountLine = (number, point, source, filesystem = 'ext4', root = '/') =>
  `30 1 ${number} ${root} ${point} rw,relatime shared:1 - ${filesystem} ${source} rw\n`;

/** `changes` maps a path to text, a Buffer or `{ link }`. `rewrite` edits the recording's text first. */
export function recordedMachine(changes = {}, rewrite = (text) => text) {
  const root = scratchDirectory();
  function change(entries) {
    for (const [name, value] of Object.entries(entries)) {
      const path = join(root, name);
      mkdirSync(dirname(path), { recursive: true });
      rmSync(path, { force: true });
      if (typeof value.link === 'string') symlinkSync(value.link, path);
      else writeFileSync(path, value.hex ? Buffer.from(value.hex, 'hex') : value);
    }
  }
  change(JSON.parse(rewrite(RECORDING)));
  change(Object.fromEntries(NODES.map((name) => [`/dev/${name}`, ''])));
  change(changes);
  return { root, sysfs: new Sysfs(root), change };
}
