// Debian packages for the guest, unpacked once into a cache outside the repository. Nothing is installed on the host.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'drivescore');
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const english = execa({ env: { LC_ALL: 'C' } });

/** apt's options for one more suite of the host's own mirror, with lists that the host never sees. */
async function suiteOptions(suite, work) {
  const { stdout } = await english`apt-get indextargets --format ${'$(REPO_URI)'} ${'Label: Debian'}`;
  mkdirSync(join(work, 'lists/partial'), { recursive: true });
  writeFileSync(
    join(work, 'sources.list'),
    `deb [signed-by=${KEYRING}] ${stdout.split('\n')[0]} ${suite} main\n`,
  );
  const options = [
    ...[`Dir::Etc::SourceList=${work}/sources.list`, 'Dir::Etc::SourceParts=-', `Dir::Cache=${work}`],
    ...[`Dir::State::Lists=${work}/lists`, 'Dir::State::Status=/dev/null', 'Debug::NoLocking=1'],
  ].flatMap((option) => ['-o', option]);
  await english`apt-get ${options} update`;
  return options;
}

/**
 * The directory that holds the packages' files. `follow` matches the dependencies to take too, and `keep` moves what
 * is wanted out of the unpacked tree where that is not all of it.
 */
export async function unpacked(name, { packages, suite, follow, keep }) {
  const directory = join(CACHE, name);
  if (existsSync(directory)) return directory;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(`${directory}-`);
  try {
    const options = suite ? await suiteOptions(suite, work) : [];
    const wanted = new Set(packages);
    for (const one of follow ? wanted : []) {
      const { stdout } = await english`apt-cache ${options} depends ${one}`;
      for (const [, other] of stdout.matchAll(/ Depends: (\S+)/g)) if (follow.test(other)) wanted.add(other);
    }
    await english({ cwd: work })`apt-get ${options} download ${[...wanted]}`;
    const [tree, kept] = [join(work, 'tree'), join(work, 'kept')];
    for (const file of readdirSync(work).filter((entry) => entry.endsWith('.deb')))
      await english`dpkg -x ${join(work, file)} ${tree}`;
    keep?.(tree, kept);
    // Another test file may have filled the cache meanwhile.
    if (!existsSync(directory)) renameSync(keep ? kept : tree, directory);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return directory;
}

/** QEMU 10, which has FDP and the OCP log. It runs on the libraries of Debian 12's own QEMU. */
export async function fetchQemu() {
  const root = await unpacked('qemu-10', {
    suite: 'bookworm-backports',
    packages: ['qemu-system-x86', 'qemu-system-common', 'qemu-system-data', 'seabios'],
  });
  const firmware = ['qemu', 'seabios'].flatMap((name) => ['-L', join(root, 'usr/share', name)]);
  return { program: join(root, 'usr/bin/qemu-system-x86_64'), firmware };
}

export const fetchUdev = () => unpacked('udev', { packages: ['udev'] });
