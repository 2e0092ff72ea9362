// Debian's kernels and busybox for the guest.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { unpacked } from './packages.js';

const KERNELS = {
  stable: { packages: ['linux-image-6.12-amd64'] },
  // Write streams need 6.16 or later.
  newest: { packages: ['linux-image-amd64'], suite: 'trixie-backports' },
};
const USEFUL_MODULE =
  /\/kernel\/(drivers\/(nvme|scsi|ata|md|block|virtio|target)|fs|lib|crypto|block|security|net\/9p)\/.*\.ko/;

function keep(tree, kept) {
  mkdirSync(kept);
  for (const path of readdirSync(tree, { recursive: true }).map((name) => join(tree, name))) {
    if (/\/vmlinuz[^/]*$/.test(path)) cpSync(path, join(kept, 'vmlinuz'), { dereference: true });
    if (USEFUL_MODULE.test(path)) renameSync(path, join(kept, basename(path).replaceAll('-', '_')));
  }
}

/** The directory of `vmlinuz` and the modules. */
export const fetchKernel = (name) =>
  unpacked(`kernel-${name}`, { ...KERNELS[name], follow: /^linux-(image|binary|modules)-\d/, keep });

/** Copies busybox and the modules, with all that they need, into `root`. Returns the modules in load order. */
export async function stageBootFiles(root, kernel, modules) {
  cpSync(
    join(await unpacked('busybox', { packages: ['busybox-static'] }), 'bin/busybox'),
    join(root, 'busybox'),
  );
  const ordered = [];
  async function stage(name) {
    const packed = join(kernel, `${name}.ko.xz`);
    // A module without a file is built into the kernel.
    if (ordered.includes(name) || !existsSync(packed)) return;
    const staged = join(root, `${name}.ko`);
    await execa(join(root, 'busybox'), ['xzcat', packed], { stdout: { file: staged }, buffer: false });
    const needs = /\0depends=([\w,-]*)\0/.exec(readFileSync(staged, 'latin1'))?.[1] ?? '';
    for (const other of needs.replaceAll('-', '_').split(',').filter(Boolean)) await stage(other);
    ordered.push(name);
  }
  for (const name of modules) await stage(name);
  return ordered;
}
