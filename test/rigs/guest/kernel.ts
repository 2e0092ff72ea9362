// Debian's kernel and busybox for the guest, downloaded once into a cache outside the repository.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { execa } from 'execa';

const KERNEL_PACKAGE = process.env.DRIVESCORE_GUEST_KERNEL ?? 'linux-image-6.12-amd64';
const cacheRoot = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'drivescore');
const cache = join(cacheRoot, `guest-${KERNEL_PACKAGE}`);
const USEFUL_MODULE =
  /\/kernel\/(drivers\/(nvme|scsi|ata|md|block|virtio)|fs|lib|crypto|block|net\/9p)\/.*\.ko/;

async function download(directory) {
  const work = join(directory, 'work');
  mkdirSync(work);
  const run = execa({ cwd: work, env: { LC_ALL: 'C' } });
  const { stdout } = await run('apt-cache', ['depends', KERNEL_PACKAGE]);
  const image = /Depends: (linux-image-\S+)/.exec(stdout)?.[1] ?? KERNEL_PACKAGE;
  await run('apt-get', ['download', image, 'busybox-static']);
  for (const name of readdirSync(work)) await run('dpkg', ['-x', name, '.']);
  mkdirSync(join(directory, 'modules'));
  for (const path of readdirSync(work, { recursive: true }).map((name) => join(work, name))) {
    if (/\/boot\/vmlinuz-/.test(path)) renameSync(path, join(directory, 'vmlinuz'));
    if (path.endsWith('/bin/busybox')) renameSync(path, join(directory, 'busybox'));
    if (USEFUL_MODULE.test(path))
      renameSync(path, join(directory, 'modules', basename(path).replaceAll('-', '_')));
  }
  rmSync(work, { recursive: true });
}

/** The path of the kernel image. */
export async function fetchKernel() {
  if (!existsSync(cache)) {
    mkdirSync(cacheRoot, { recursive: true });
    const partial = mkdtempSync(`${cache}-`);
    try {
      await download(partial);
      // Another test file may have filled the cache meanwhile.
      if (!existsSync(cache)) renameSync(partial, cache);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return join(cache, 'vmlinuz');
}

/** Copies busybox and the modules, with all that they need, into `root`. Returns the modules in load order. */
export async function stageBootFiles(root, modules) {
  cpSync(join(cache, 'busybox'), join(root, 'busybox'));
  const ordered = [];
  async function stage(name) {
    const packed = join(cache, 'modules', `${name}.ko.xz`);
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
