// The guest's side of drives.test.ts.
import { cpSync, realpathSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { drivescore, nvmeDisk, run, sataDisk, seen, shell } from './inside.js';

async function guards() {
  const [system, swap, lvm] = [1, 2, 3].map((id) => nvmeDisk('USED', id));
  shell(`mkfs.ext4 -q ${system}; mount -o ro ${system} /boot; mkswap -q ${swap}; swapon ${swap}
    dmsetup create vg-data --noudevsync --uuid LVM-rig --table '0 8192 linear ${lvm} 0'`);
  const checksums = () =>
    shell(
      `sync; for disk in ${system} ${swap} ${lvm}; do dd if=$disk bs=1M iflag=direct status=none | cksum; done`,
    );
  const before = checksums();
  await drivescore('disks', ['disks', '--json']);
  for (const [name, disk] of Object.entries({ system, swap, lvm })) await run(name, 'sata.ts', disk);
  seen.checksums = [before, checksums()];
}

async function namespaces() {
  process.env.DISK = nvmeDisk('TWO', 1);
  await run('format', 'format.ts', process.env.DISK, ['--raw-disk', '--active-range', '50']);
  await run('4kn', '4kn.ts', nvmeDisk('FOURK', 1), ['--active-range', '20']);
  seen.sectorBytes = Number(shell(`blockdev --getss ${nvmeDisk('FOURK', 1)}`));
}

/** The drive is pulled out during a test. Another takes its name, and it returns under a new one. */
async function sata() {
  const [tested, other] = ['TESTED', 'OTHER'].map((serial) => {
    const directory = realpathSync(`/sys/block/${basename(sataDisk(serial))}`);
    const scan = `/sys/class/scsi_host/${/host\d+/.exec(directory)[0]}/scan`;
    return {
      name: sataDisk(serial),
      pull: () => writeFileSync(`${directory}/device/delete`, '1'),
      plug: () => shell(`echo '- - -' > ${scan}; until sata_disk ${serial}; do sleep 0.1; done`),
    };
  });
  let pulling;
  process.env.LONG = '1';
  await run('sata', 'sata.ts', tested.name, ['--raw-disk'], (text) => {
    if (text.includes('second | measure')) pulling ??= setTimeout(tested.pull);
  });
  delete process.env.LONG;
  cpSync('results/sata', 'results/pulled', { recursive: true });
  other.pull();
  for (const drive of tested.name < other.name ? [other, tested] : [tested, other]) drive.plug();
  seen.names = { old: tested.name, tested: sataDisk('TESTED'), other: sataDisk('OTHER') };
  await drivescore('returned', ['resume', 'results/sata', '--yes']);
}

await guards();
await namespaces();
await sata();
