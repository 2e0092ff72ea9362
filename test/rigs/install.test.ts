// The package as users get it: from a tarball or a git URL, with no compiler, run by an ordinary user.
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/system/package.js';
import { findTool } from '../../src/system/tool.js';
import { hasTools, isLinux, isRoot, newerPrograms } from '../support/needs.js';
import { storedTests } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

const NOBODY = isRoot ? { uid: 65534, gid: 65534 } : {};

const RECIPE = `import { recipe, type TestOptions } from 'drivescore';
export default recipe(async ({ test }) => {
  const options: TestOptions = { description: 'a', runTime: '1s', accessPattern: 'random', blockSize: '4K', queueDepth: 4 };
  await test({ ...options, streams: [{ name: 'log', writePercentage: 100 }, { name: 'index', count: 2, writePercentage: 0 }] });
});`;

function openDirectory() {
  const path = scratchDirectory();
  chmodSync(path, 0o777);
  return path;
}

/** A PATH with this Node, these tools and nothing else. */
function pathOf(nodeDirectory, ...tools) {
  const directory = openDirectory();
  symlinkSync(join(nodeDirectory, 'node'), join(directory, 'node'));
  for (const tool of tools)
    symlinkSync([join(nodeDirectory, tool)].find(existsSync) ?? findTool(tool), join(directory, tool));
  return directory;
}

const SOURCES = {
  async 'a tarball'() {
    const directory = openDirectory();
    await execa('npm', ['pack', '--pack-destination', directory], { cwd: packagePath() });
    return join(directory, readdirSync(directory)[0]);
  },
  async 'a git URL'() {
    // git reads no repository of another user's.
    const clone = join(openDirectory(), 'clone');
    await execa('git', ['clone', '--quiet', '--depth=1', pathToFileURL(packagePath()).href, clone]);
    if (isRoot) await execa('chown', ['-R', `${NOBODY.uid}`, clone]);
    return `git+${pathToFileURL(clone)}`;
  },
};
const NODES = { 'this Node': dirname(process.execPath), 'the newest Node': newerPrograms('nodejs') };
const canInstall = isLinux && hasTools('npm', 'git') && existsSync(packagePath('.git'));

/** The ordinary user's, shared so that each package is downloaded once. */
let home;
beforeAll(() => {
  home = mkdtempSync(join(tmpdir(), 'drivescore-home-'));
  chmodSync(home, 0o777);
  return () => rmSync(home, { recursive: true, force: true });
});

async function install(nodeDirectory, args, cwd) {
  const { stdout: registry } = await execa('npm', ['config', 'get', 'registry']);
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name));
  const PATH = pathOf(nodeDirectory, 'npm', 'git', 'sh', 'basename', 'sed', 'uname');
  const env = { ...Object.fromEntries(inherited), PATH, HOME: home, npm_config_registry: registry };
  await execa('npm', ['install', '--prefer-offline', ...args], { cwd, env, extendEnv: false, ...NOBODY });
}

for (const [node, nodeDirectory] of Object.entries(NODES)) {
  test.skipIf(!canInstall || !nodeDirectory).each(Object.keys(SOURCES))(
    `installed globally from %s on ${node}, it runs a recipe and writes its report`,
    async (source) => {
      const [prefix, elsewhere] = [openDirectory(), openDirectory()];
      await install(nodeDirectory, ['--global', '--prefix', prefix, await SOURCES[source]()], elsewhere);

      writeFileSync(join(elsewhere, 'my recipe.ts'), RECIPE);
      const { stdout } = await execa(
        join(prefix, 'bin/drivescore'),
        ['run', 'my recipe.ts', '--target', '.', '--size', '24M', '--no-precondition', '--test-id', 'run'],
        { cwd: elsewhere, extendEnv: false, env: { PATH: pathOf(nodeDirectory) }, ...NOBODY },
      );
      const directory = join(elsewhere, 'results', 'run');
      expect(stdout).toContain(join(directory, 'report.xlsx'));
      expect(readdirSync(directory)).toEqual(expect.arrayContaining(['report.xlsx', 'report.html']));
      expect(storedTests(directory)).toMatchObject([
        { status: 'complete', streams: [{ name: 'log' }, {}, {}] },
      ]);
    },
  );
}

test.skipIf(!canInstall)("as a project's dependency from a git URL, its types compile", async () => {
  const project = openDirectory();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  chmodSync(join(project, 'package.json'), 0o666);
  await install(NODES['this Node'], [await SOURCES['a git URL']()], project);
  writeFileSync(
    join(project, 'a.ts'),
    `${RECIPE}\n// @ts-expect-error\nconst wrong: TestOptions = { description: 1 };`,
  );
  const compile = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'a.ts'];
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  expect((await execa(process.execPath, [tsc, ...compile], { cwd: project, reject: false })).stdout).toBe('');
});
