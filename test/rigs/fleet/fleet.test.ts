import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../../src/system/package.js';
import { drivescore } from '../../support/cli.js';
import { hasTools, isRoot, newerPrograms } from '../../support/needs.js';
import { untilSaid } from '../../support/processes.js';
import { SMALL_SIM, storedRun, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { Lab } from './lab.js';
import { loopDevices, onTerminal, patiently } from './rig.js';

const hasLab = isRoot && hasTools('ansible-playbook', 'sshd', 'ssh', 'losetup', 'script');

const ANSIBLES = {
  "the system's": process.env.PATH,
  'the newest': newerPrograms('ansible-core') && `${newerPrograms('ansible-core')}:${process.env.PATH}`,
};

/** A test for each release of Ansible. */
function labTest(name, body) {
  for (const [which, path] of Object.entries(ANSIBLES)) {
    test.skipIf(!hasLab || !path)(`${name}, with ${which} Ansible`, () => {
      vi.stubEnv('PATH', path);
      onTestFinished(() => void vi.unstubAllEnvs());
      return body();
    });
  }
}

function newLab() {
  const [lab, cwd] = [new Lab(scratchDirectory()), scratchDirectory()];
  onTestFinished(() => lab.close());
  const writeInventory = (hosts) =>
    writeFileSync(join(cwd, 'hosts.json'), JSON.stringify({ lab: { hosts } }));
  const fleet = (verb, ...args) =>
    drivescore(['fleet', verb, '-i', 'hosts.json', ...args], { cwd, env: lab.env });
  return { lab, cwd, writeInventory, fleet };
}

/** Waits for the file `gate`, or for the test's files to be removed. */
const waitFor = (gate) =>
  `await exec({ description: 'wait', command: ${JSON.stringify(['sh', '-c', 'until [ -e "$0" ] || [ ! -d "$1" ]; do sleep 0.2; done', gate, dirname(gate)])} });`;

const rackOf = (server, host, id = 'lab') => join(server.home, 'drivescore-fleet', 'runs', id, host);

async function rawData(cwd, directory) {
  await drivescore(['report', directory, '-o', 'out.json'], { cwd });
  return JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'))['Raw Data'];
}

labTest('three hosts outlive a killed controller and a stopped sshd, and all are collected', async () => {
  const { lab, cwd, writeInventory, fleet } = newLab();
  const servers = { a: await lab.addServer(), b: await lab.addServer(), c: await lab.addServer() };
  const [loop] = loopDevices(cwd, 1);
  const targets = { a: SMALL_SIM, b: scratchDirectory(), c: loop.path };
  writeInventory(
    Object.fromEntries(
      Object.entries(servers).map(([name, server]) => [
        name,
        { ...lab.variables(server), drivescore_target: targets[name] },
      ]),
    ),
  );
  mkdirSync(join(cwd, 'lib'));
  writeRecipe("await test({ ...r, description: 'second' });", join(cwd, 'lib'), 'more.ts');
  writeRecipe(
    `await test({ ...w, description: 'first' }); ${waitFor(join(cwd, 'gate'))} await include('lib/more.ts');`,
    cwd,
  );

  const flags = ['--test-id', 'lab', '--no-precondition', '--partition-size', '20M', '--yes', '--wait'];
  const controller = fleet('run', 'recipe.ts', ...flags);
  onTestFinished(() => void controller.kill());
  expect(await untilSaid(controller, /Fetched .*\n/)).toContain(': 3 running.');
  controller.kill('SIGKILL');
  await controller;
  // The hosts have their own copy.
  for (const name of ['recipe.ts', 'lib']) rmSync(join(cwd, name), { recursive: true });
  await lab.stop(servers.c);

  const status = await fleet('status');
  expect(status.exitCode).toBe(1);
  expect(status.stdout).toMatch(/^a +sim +\[simulated\] running .*\nb +\S+ +running .*\nc +- +UNREACHABLE: /);

  writeFileSync(join(cwd, 'gate'), '');
  const partial = await fleet('collect', '--wait');
  expect(partial.exitCode, partial.stderr).toBe(1);
  expect(partial.stdout).toContain('lab: 2 complete; 1 of 3 hosts unaccounted for');
  const directory = join(cwd, 'results', 'lab');
  const early = join(directory, 'a', 'sim', 'test-0001-first.json');
  const { ino } = statSync(early);

  // Host c finishes with nobody able to reach it.
  await patiently(() => expect(storedRun(join(rackOf(servers.c, 'c'), loop.name)).status).toBe('complete'));
  await lab.start(servers.c);
  const whole = await fleet('collect', '--wait');
  expect(whole.exitCode, whole.stderr).toBe(0);
  expect(whole.stdout).toContain(join(directory, 'report.xlsx'));
  expect(statSync(early).ino).toBe(ino);
  const rows = await rawData(cwd, directory);
  expect(rows.map((row) => `${row.Host} ${row['Test Description']} ${row['IOPS Total'] > 0}`).sort()).toEqual(
    ['a', 'b', 'c'].flatMap((host) => [`${host} first true`, `${host} second true`]),
  );
  expect((await fleet('collect')).stderr).toContain('Fetched 0 new files: 3 complete.');
});

labTest('names, paths and descriptions stay text, from a packed install', async () => {
  const { lab, cwd, writeInventory } = newLab();
  const [server, canary] = [await lab.addServer(), join(cwd, 'canary')];
  // Each would leave the file `canary` in a directory of this test, or change the text, if it were evaluated.
  const odd = `it's "x" $(touch canary) $HOME {{ 6 * 7 }} {% if`;
  const names = [`a ${odd} {{ lookup('pipe', 'touch ${canary}') }}`, `b it's "x" $(touch canary) é`];
  const [target, home, recipes] = ['target', 'home', 'recipes'].map((name) => join(cwd, `${name} ${odd}`));
  for (const path of [target, recipes]) mkdirSync(path);
  writeInventory({
    [names[0]]: { ...lab.variables(server), drivescore_target: target, drivescore_home: home },
    [names[1]]: { ...lab.variables(server), drivescore_target: [SMALL_SIM] },
  });
  const inventory = join(cwd, `${odd.replace('$HOME', '')}.json`);
  cpSync(join(cwd, 'hosts.json'), inventory);
  const recipe = writeRecipe(`await test({ ...w, description: ${JSON.stringify(odd)} });`, recipes);

  // As npm installs it: the package's own files, beside its dependencies.
  const modules = join(cwd, 'install', 'node_modules');
  mkdirSync(join(modules, 'drivescore'), { recursive: true });
  const { files, dependencies } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  for (const name of ['package.json', ...files].filter((name) => existsSync(packagePath(name))))
    cpSync(packagePath(name), join(modules, 'drivescore', name), { recursive: true });
  for (const name of Object.keys(dependencies))
    symlinkSync(packagePath('node_modules', name), join(modules, name));

  const id = "it's $(touch canary) {{ 6 + 7 }}";
  const flags = [
    '-i',
    inventory,
    '--test-id',
    id,
    '--results',
    `results ${odd}`,
    '--size',
    '8M',
    '--no-precondition',
    '--wait',
  ];
  const run = await execa(
    process.execPath,
    [join(modules, 'drivescore/bin/drivescore.js'), 'fleet', 'run', recipe, ...flags],
    {
      cwd,
      env: lab.env,
      reject: false,
    },
  );
  expect(run.exitCode, run.stderr + run.stdout).toBe(0);
  expect(run.stderr).toContain(`${names[0]}: target-it-s`);
  const rows = await rawData(cwd, join(cwd, `results ${odd}`, id));
  expect(rows.map((row) => [row.Host, row['Test Description']]).sort()).toEqual(
    names.map((name) => [name, odd]),
  );
  expect(storedRun(rows.find((row) => row.Host === names[0]).Directory).device.path).toBe(target);
  expect(readdirSync(join(home, 'runs'))).toEqual([id]);
  expect(execaSync('find', [cwd, lab.directory, '-name', 'canary']).stdout).toBe('');
});

labTest('a host that was down joins later, and a stopped one continues', async () => {
  const { lab, cwd, writeInventory, fleet } = newLab();
  const [up, down] = [await lab.addServer(), await lab.addServer()];
  await lab.stop(down);
  writeInventory({ up: lab.variables(up), down: lab.variables(down) });
  writeRecipe(
    `await test({ ...w, description: 'first' }); ${waitFor(join(cwd, 'gate'))} await test({ ...r, description: 'second' });`,
    cwd,
  );
  const run = await fleet('run', 'recipe.ts', '--test-id', 'lab', '--target', SMALL_SIM, '--no-precondition');
  expect([run.exitCode, run.stdout]).toEqual([1, 'lab: started on 1 of 2 hosts.']);
  // Ansible loses ssh's own words when it writes to an ssh that is just ending.
  expect(run.stderr).toMatch(/^down: UNREACHABLE: .*(Connection refused|Broken pipe)/m);

  const first = join(rackOf(up, 'up'), 'sim', 'test-0001-first.json');
  await patiently(() => expect(existsSync(first)).toBe(true));
  const stored = readFileSync(first, 'utf8');
  const stopped = await fleet('stop', '--limit', 'up');
  expect([stopped.exitCode, stopped.stdout]).toEqual([
    0,
    'up  sim  [simulated] interrupted (1 test stored)\nlab: 1 interrupted',
  ]);

  await lab.start(down);
  writeFileSync(join(cwd, 'gate'), '');
  writeRecipe("await test({ ...w, description: 'edited since' });", cwd);
  const resumed = await fleet('resume', '--wait');
  expect(resumed.exitCode, resumed.stderr).toBe(0);
  expect(readFileSync(first, 'utf8')).toBe(stored);

  // Another controller needs only the inventory.
  const elsewhere = await fleet('collect', '--results', 'elsewhere');
  expect(elsewhere.exitCode, elsewhere.stderr).toBe(0);
  const rows = await rawData(cwd, 'elsewhere/lab');
  expect(rows.map((row) => `${row.Host} ${row['Test Description']}`).sort()).toEqual([
    'down first',
    'down second',
    'up first',
    'up second',
  ]);
});

labTest('host keys, guards and the confirmation hold on the hosts', async () => {
  const { lab, cwd, writeInventory } = newLab();
  const [server, stranger] = [await lab.addServer(), await lab.addServer({ known: false })];
  const [swapped, other, mounted] = loopDevices(cwd, 3);
  const link = join(cwd, 'slot-1');
  symlinkSync(swapped.path, link);
  const mountPoint = scratchDirectory();
  execaSync('mkfs.ext4', ['-q', mounted.path]);
  execaSync('mount', [mounted.path, mountPoint]);
  onTestFinished(() => void execaSync('umount', [mountPoint]));
  writeInventory({
    swapped: { ...lab.variables(server), drivescore_target: link },
    mounted: { ...lab.variables(server), drivescore_target: mounted.path },
    bare: { ...lab.variables(server), drivescore_target: SMALL_SIM, drivescore_node: join(cwd, 'node') },
    stranger: { ...lab.variables(stranger), drivescore_target: SMALL_SIM },
  });
  const recipe = writeRecipe("await test({ ...w, description: 'a' });", cwd);
  const terminal = onTerminal(
    ['fleet', 'run', recipe, '-i', 'hosts.json', '--raw-disk', '--no-precondition'],
    cwd,
    lab.env,
  );
  await terminal.untilShown(`Type ${swapped.name} to go on`);
  expect(terminal.screen).toContain(`swapped: Everything on ${swapped.path}`);
  expect(terminal.screen).toMatch(new RegExp(`mounted: REFUSED: .*${mountPoint}`));
  expect(terminal.screen).toMatch(/bare: FAILED: It has no .* Install Node/);
  expect(terminal.screen).toMatch(/stranger: UNREACHABLE: .*Host key verification failed/);

  // While the question is open, another drive takes the confirmed one's name.
  rmSync(link);
  symlinkSync(other.path, link);
  terminal.child.stdin.write(`${swapped.name}\n`);
  expect((await terminal.child).exitCode, terminal.screen).toBe(2);
  expect(terminal.screen).toContain('swapped: REFUSED: Its drives are no longer those that were confirmed');
  expect(readFileSync(other.image).every((byte) => byte === 7)).toBe(true);
});
