// The guest's side of server.test.ts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { drivescore, nvmeDisk, run, sataDisk, seen, shell } from './inside.js';

const QUICKLY = ['--raw-disk', '--no-initialize', '--no-purge'];

async function liveDisks() {
  const [generic, exported, iscsi, scsi] = [
    ...[1, 2, 3].map((id) => nvmeDisk('LIVE', id)),
    sataDisk('LIVESG'),
  ];
  const nodes = [
    generic.replace('nvme', 'ng'),
    `/dev/${readdirSync(`/sys/block/${basename(scsi)}/device/scsi_generic`)[0]}`,
  ];
  const descriptors = nodes.map((node) => openSync(node, 'r+'));
  const holder = spawn('sleep', ['1000'], { stdio: ['ignore', 'ignore', 'ignore', ...descriptors] });
  descriptors.forEach((descriptor) => closeSync(descriptor));
  shell(`mount -t configfs none /sys/kernel/config; cd /sys/kernel/config
    mkdir -p nvmet/subsystems/rig/namespaces/1 target/core/fileio_0/rig
    echo -n ${exported} > nvmet/subsystems/rig/namespaces/1/device_path; echo 1 > nvmet/subsystems/rig/namespaces/1/enable
    echo fd_dev_name=${iscsi} > target/core/fileio_0/rig/control; echo 1 > target/core/fileio_0/rig/enable`);
  for (const [name, disk] of Object.entries({ generic, exported, iscsi, scsi }))
    await run(name, 'verified.ts', disk);
  holder.kill();
  await once(holder, 'exit');
  await drivescore('disks', ['disks', '--json']);
}

async function placement() {
  process.env.DISK = nvmeDisk('FDP', 1);
  await run('fdp', 'placed.ts', process.env.DISK, QUICKLY);
}

/** The block layer counts what passes through it, and an interrupt ends every I/O that is not polled for. */
async function paths() {
  const disk = nvmeDisk('OCP', 1);
  const counts = () => ({
    interrupts: Number(shell(`awk '/nvme.*q[1-9]/ { sum += $2 } END { print sum }' /proc/interrupts`)),
    blockWrites: Number(shell(`awk '{ print $5 }' /sys/block/${basename(disk)}/stat`)),
  });
  const ways = {
    plain: [],
    polled: ['--poll'],
    passed: ['--io-backend', 'nvme'],
    both: ['--poll', '--io-backend', 'nvme'],
  };
  for (const [name, flags] of Object.entries(ways)) {
    const before = counts();
    await run(name, 'verified.ts', disk, [...QUICKLY, ...flags]);
    for (const [key, count] of Object.entries(counts())) seen[name][key] = count - before[key];
  }
  await run('unpollable', 'verified.ts', sataDisk('LIVESG'), [...QUICKLY, '--poll']);
}

await liveDisks();
await placement();
await paths();
