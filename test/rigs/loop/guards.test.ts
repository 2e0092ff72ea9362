import {
  closeSync,
  constants,
  existsSync,
  linkSync,
  openSync,
  readFileSync,
  symlinkSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { packagePath } from '../../../src/system/package.js';
import { runTool } from '../../../src/system/tool.js';
import { drivescore } from '../../support/cli.js';
import { hasTools } from '../../support/needs.js';
import { untilSaid } from '../../support/processes.js';
import { storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { drivescoreOnTerminal } from '../../support/terminal.js';
import { attach, digestOf, hasLoops, loopDisk, mount, startRun, tool } from './loop.js';

const DATA = Buffer.alloc(20 * MIB, 'precious ');
const WRITE = "await test({ ...w, description: 'write' });";

/** Mounted read-only, so that the filesystem itself changes no byte. */
async function mountFilesystem(volume) {
  await tool('mkfs.ext4', '-q', '-F', volume);
  return mount('-o', 'ro', volume);
}

function keepOpen(path, flags) {
  const descriptor = openSync(path, flags);
  onTestFinished(() => closeSync(descriptor));
}

async function secondNode(disk) {
  const node = join(scratchDirectory(), 'xvda');
  await tool('cp', '--archive', disk, node);
  return node;
}

/** Each stages a use of the disk, and gives the reason to expect, and the target or flags if they are special. */
const GUARDS = {
  async 'a mounted disk, named by a link'({ disk }) {
    const target = join(scratchDirectory(), 'spare');
    symlinkSync(disk, target);
    return { target, reason: `${disk} is mounted at ${await mountFilesystem(disk)}` };
  },
  async 'a disk with a mounted partition that is to hold the results'({ disk }) {
    await runTool('sfdisk', ['--quiet', '--no-tell-kernel', disk], { input: 'label: gpt\n,\n' });
    await tool('partx', '--update', disk);
    return { flags: ['--results', await mountFilesystem(`${disk}p1`)], reason: `${disk}p1 is mounted at` };
  },
  async 'a second loop device on a mounted image'({ disk, image }) {
    await mountFilesystem(disk);
    linkSync(image, `${image}.link`);
    return { target: await attach(`${image}.link`), reason: `it is also ${disk}, and ${disk} is mounted` };
  },
  'the image of an attached disk': ({ disk, image }) => ({
    target: image,
    reason: `it is attached as ${disk}`,
  }),
  'a read-only disk': async () => ({ ...(await loopDisk(DATA, '--read-only')), reason: 'it is read-only' }),
  async 'a disk that another run holds'({ disk }) {
    const { child } = startRun("await idle('5m');", disk, ['--raw-disk']);
    await untilSaid(child, /\| idle/);
    return { reason: `another run holds it (process ${child.pid})` };
  },
  'a disk that is open exclusively'({ disk }) {
    keepOpen(disk, constants.O_RDONLY | constants.O_EXCL);
    return { reason: 'has it open exclusively' };
  },
  'a disk that a program has open for writing'({ disk }) {
    keepOpen(disk, 'r+');
    return { reason: `has ${disk} open for writing` };
  },
  async 'a disk that a program has open through another node'({ disk }) {
    const node = await secondNode(disk);
    keepOpen(node, 'r+');
    return { reason: `has ${node} open for writing` };
  },
  async 'a disk under a loop device, through another node'({ disk }) {
    const node = await secondNode(disk);
    const above = await attach(node);
    onTestFinished(() => tool('losetup', '--detach', above));
    return { reason: `${node} is held by ${above}` };
  },
  'a disk whose image a program has open for writing'({ image }) {
    keepOpen(image, 'r+');
    return { reason: `has ${image} open for writing` };
  },
  async 'a partition whose neighbour is only claimed'({ disk }) {
    await runTool('sfdisk', ['--quiet', '--no-tell-kernel', disk], { input: 'label: gpt\n,8M\n,\n' });
    await tool('partx', '--update', disk);
    keepOpen(`${disk}p2`, constants.O_RDONLY | constants.O_EXCL);
    return { target: `${disk}p1`, flags: ['--raw-disk'], reason: 'has it open exclusively' };
  },
  'results under the private mount point': () => ({
    flags: ['--results', '/run/drivescore/results'],
    reason: 'Put the results on another drive',
  }),
  'a recipe with a mistake in its last step': () => ({
    body: `${WRITE} await test({ ...w, description: 'late', queueDepth: 0 });`,
    reason: 'queueDepth',
  }),
  'an erase that the disk lacks': () => ({
    flags: ['--purge-method', 'nvme-format'],
    reason: 'does not have that method',
  }),
  'a run with no terminal and no --yes': () => ({ flags: ['--no-yes'], reason: 'no terminal to confirm on' }),
};

describe.skipIf(!hasLoops)('guards', () => {
  test.each(Object.keys(GUARDS))('%s is refused, and no byte changes', async (name) => {
    const made = await loopDisk(DATA);
    const staged = { ...made, ...(await GUARDS[name](made)) };
    const { image, disk, target = disk, body = WRITE, flags, reason } = staged;
    const before = digestOf(image);
    const { child, cwd } = startRun(body, target, flags);
    const { exitCode, stderr } = await child;
    expect(stderr).toContain(reason);
    expect(exitCode).toBe(2);
    await tool('blockdev', '--flushbufs', disk);
    expect(digestOf(image)).toBe(before);
    expect(existsSync(join(cwd, 'results'))).toBe(false);
  });

  test.skipIf(!hasTools('unshare'))('a writer outside the container is found by its writes', async () => {
    const { disk, image } = await loopDisk(DATA);
    const descriptor = openSync(disk, constants.O_RDWR | constants.O_SYNC);
    const writing = setInterval(() => writeSync(descriptor, DATA, 0, 4096, 0), 20);
    const cwd = scratchDirectory();
    const command = [process.execPath, packagePath('bin/drivescore.js'), 'run', writeRecipe(WRITE, cwd)];
    const args = ['--pid', '--fork', '--mount-proc', ...command, '--target', disk, '--yes', '--results', cwd];
    const { exitCode, stderr } = await runTool('unshare', args, { allowFailure: true }).finally(() => {
      clearInterval(writing);
      closeSync(descriptor);
    });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`something is writing to ${disk}`)]);
    expect(readFileSync(image).equals(DATA)).toBe(true);
  });

  test.skipIf(!hasTools('script'))('on a terminal, only the name of the disk confirms', async () => {
    const { disk, image } = await loopDisk(DATA);
    await tool('mkfs.ext4', '-q', '-F', '-L', 'photos', disk);
    const [cwd, before] = [scratchDirectory(), digestOf(image)];
    const args = [
      'run',
      writeRecipe(WRITE, cwd),
      '--disks',
      `diskpath:${disk}`,
      '--no-precondition',
      '--test-id',
      'run',
    ];
    const refused = await drivescoreOnTerminal(args, 'yes', { cwd });
    expect(refused.stdout).toContain(`${disk}: ext4 "photos"`);
    expect([refused.exitCode, digestOf(image)]).toEqual([2, before]);
    expect((await drivescoreOnTerminal(args, disk.slice('/dev/'.length), { cwd })).exitCode).toBe(0);
    expect(storedTests(join(cwd, 'results/run'))).toMatchObject([{ status: 'complete' }]);
  });

  test('disks lists a mounted disk with the reason, and finds it by its mount point', async () => {
    const { disk } = await loopDisk(DATA, '--sector-size=4096');
    await tool('mkfs.ext4', '-q', '-F', disk);
    const point = await mount(disk);
    const { stdout } = await drivescore(['disks', '--disks', `OSDisk:false&DiskPath:${point}`]);
    expect(stdout.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
      ['Path', 'Model', 'Serial', 'Size', 'Type', 'Sectors', 'Mounts', 'Testable'],
      [
        disk,
        'Loop device',
        '-',
        '20 MiB',
        expect.any(String),
        '4096/4096',
        point,
        `no: ${disk} is mounted at ${point}`,
      ],
    ]);
  });
});
