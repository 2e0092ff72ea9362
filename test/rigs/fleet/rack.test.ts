import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execaSync } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { descendantsOf } from '../../../src/system/process-tree.js';
import { drivescore } from '../../support/cli.js';
import { hasTools, isLinux, isRoot } from '../../support/needs.js';
import { isRunning, untilSaid } from '../../support/processes.js';
import { SMALL_SIM, storedRun, storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { loopDevices, onTerminal, patiently } from './rig.js';

const hasLoops = isRoot && hasTools('losetup', 'partx', 'script');
const targets = (names) => names.flatMap((name) => ['--target', name]);
/** A test, then a wait until the file `gate` exists, then another test. */
function gatedRecipe(cwd) {
  const wait = JSON.stringify(['sh', '-c', 'until [ -e gate ]; do sleep 0.1; done']);
  return writeRecipe(
    `await test({ ...w, description: 'first' });
     await exec({ description: 'wait', command: ${wait} });
     await test({ ...r, description: 'second', purge: false });`,
    cwd,
  );
}

const QUICKLY = ['--no-precondition', '--test-id', 'lab'];
const RAW = [...QUICKLY, '--raw-disk', '--target-type', 'ssd'];

test.skipIf(!hasLoops)(
  'of four loop devices at once one fails, and three finish and are scored',
  async () => {
    const cwd = scratchDirectory();
    const loops = loopDevices(cwd, 4);
    const paths = loops.map(({ path }) => path);
    const terminal = onTerminal(['run', gatedRecipe(cwd), ...RAW, '--cpus', '0', ...targets(paths)], cwd);
    await terminal.untilShown('Type destroy 4 to go on');
    for (const path of paths) expect(terminal.screen).toContain(`Everything on ${path} (`);
    expect(terminal.screen).toContain('too few cores: 4 drives have 1 in --cpus');
    terminal.child.stdin.write('destroy 4\n');

    // None can pass the closed gate, so all four do run at once.
    for (const { name } of loops) await terminal.untilShown(new RegExp(`${name} +2/3 exec`));
    const [broken, ...sound] = loops;
    truncateSync(broken.image, 0);
    execaSync('losetup', ['--set-capacity', broken.path]);
    writeFileSync(join(cwd, 'gate'), '');

    expect((await terminal.child).exitCode, terminal.screen).toBe(1);
    expect(terminal.screen).toContain(`${broken.name}: FAILED`);
    const directory = join(cwd, 'results', 'lab');
    const statuses = loops.map(({ name }) => storedRun(join(directory, name)).status);
    expect(statuses).toEqual(['failed', 'complete', 'complete', 'complete']);
    expect(existsSync(join(directory, 'report.xlsx'))).toBe(true);

    await drivescore(['report', directory, '-o', 'out.json'], { cwd });
    const tables = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'));
    for (const { name } of sound) {
      const rows = tables['Raw Data'].filter((row) => basename(row.Directory) === name);
      expect(rows.map((row) => row['IOPS Total'] > 0)).toEqual([true, true]);
      expect(rows[0].Notes).toContain('too few cores');
      const scores = tables['Final Scores'].find((row) => row['Display Name'] === rows[0]['Display Name']);
      expect(scores['Relative Score']).toBeGreaterThan(0);
    }
  },
);

test.skipIf(!hasLoops)(
  'two drives that a filter matches get a core each, and are untouched without a confirmation',
  async () => {
    const cwd = scratchDirectory();
    const loops = loopDevices(cwd, 2);
    const args = [gatedRecipe(cwd), ...RAW, '--disks', `DiskPath:${loops.map(({ path }) => path).join()}`];
    const planned = await drivescore(['plan', ...args, '--cpus', '0,1', '--json'], { cwd });
    expect(JSON.parse(planned.stdout).targets.map(({ cpus }) => cpus)).toEqual([[0], [1]]);
    expect(planned.stderr).not.toContain('too few cores');

    const refused = await drivescore(['run', ...args], { cwd });
    expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('add --yes')]);
    for (const { image } of loops) expect(readFileSync(image).every((byte) => byte === 7)).toBe(true);
    expect(existsSync(join(cwd, 'results'))).toBe(false);
  },
);

test.skipIf(!hasLoops)('a drive that changes while the question is open is left alone', async () => {
  const cwd = scratchDirectory();
  const [changed, same] = loopDevices(cwd, 2);
  writeFileSync(join(cwd, 'gate'), '');
  const terminal = onTerminal(['run', gatedRecipe(cwd), ...RAW, ...targets([changed.path, same.path])], cwd);
  await terminal.untilShown('Type destroy 2 to go on');
  execaSync('mkswap', ['--label', 'precious', changed.path]);
  const before = readFileSync(changed.image);
  terminal.child.stdin.write('destroy 2\n');
  expect((await terminal.child).exitCode, terminal.screen).toBe(1);
  expect(terminal.screen).toContain(`${changed.path} has changed since it was confirmed`);
  expect(terminal.screen).toContain(`${same.name}: complete`);
  expect(readFileSync(changed.image).equals(before)).toBe(true);
});

test.skipIf(!isLinux).each([
  ['Ctrl-C', (pid) => process.kill(-pid, 'SIGINT'), /To continue: drivescore resume /],

  ['SIGKILL to the parent', (pid) => process.kill(pid, 'SIGKILL'), /sim-2 \(process \d+\) is stopping/],
])('after %s no process is left, and the rack resumes', async (how, send, words) => {
  const cwd = scratchDirectory();
  const args = ['run', gatedRecipe(cwd), ...QUICKLY, ...targets([SMALL_SIM, SMALL_SIM])];
  const child = drivescore(args, { cwd, detached: true });
  onTestFinished(() => void child.kill());
  await untilSaid(child, /\| exec[^]*\| exec/);
  const family = descendantsOf(child.pid);
  expect(family.length).toBeGreaterThanOrEqual(2);
  send(child.pid);
  const { exitCode, stderr } = await child;
  expect([exitCode, stderr]).toEqual([how.includes('KILL') ? undefined : 130, expect.stringMatching(words)]);
  await patiently(() => expect(family.filter(isRunning)).toEqual([]));

  const directory = join(cwd, 'results', 'lab');
  const runs = ['sim-1', 'sim-2'].map((name) => join(directory, name));
  expect(runs.map((run) => storedRun(run).status)).toEqual(['interrupted', 'interrupted']);
  const [first] = storedTests(runs[0]);
  // As if the second had been stopped before it made its directory.
  if (how === 'Ctrl-C') rmSync(runs[1], { recursive: true });
  writeFileSync(join(cwd, 'gate'), '');
  const resumed = await drivescore(['resume', directory]);
  expect(resumed.exitCode, resumed.stderr).toBe(0);
  expect(runs.map((run) => storedTests(run).length)).toEqual([2, 2]);
  expect(storedTests(runs[0])[0]).toEqual(first);
});
