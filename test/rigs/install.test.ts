// The package as users get it: from a tarball or a git URL, with no compiler, run by an ordinary user.
import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/system/package.js';
import { findTool } from '../../src/system/tool.js';
import { hasTools, isLinux, isRoot } from '../support/needs.js';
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

/** A PATH with these tools and nothing else. */
function pathOf(...tools) {
  const directory = openDirectory();
  symlinkSync(process.execPath, join(directory, 'node'));
  for (const tool of tools) symlinkSync(findTool(tool), join(directory, tool));
  return directory;
}

const SOURCES = {
  async 'npm pack'() {
    const directory = scratchDirectory();
    await execa('npm', ['pack', '--pack-destination', directory], { cwd: packagePath() });
    return join(directory, readdirSync(directory)[0]);
  },
  async 'a git URL'() {
    const { stdout: commit } = await execa('git', ['rev-parse', 'HEAD'], { cwd: packagePath() });
    return `git+${pathToFileURL(packagePath())}#${commit}`;
  },
};

test
  .skipIf(!isLinux || !hasTools('npm', 'git') || !existsSync(packagePath('.git')))
  .each(Object.keys(SOURCES))(
  'installed from %s, it runs a recipe from another folder, and its types compile',
  async (source) => {
    const [project, elsewhere] = [openDirectory(), openDirectory()];
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    await execa('npm', ['install', '--prefer-offline', await SOURCES[source]()], {
      cwd: project,
      env: { PATH: pathOf('npm', 'git', 'sh', 'basename', 'sed', 'uname') },
    });

    writeFileSync(join(elsewhere, 'my recipe.ts'), RECIPE);
    const { stdout } = await execa(
      join(project, 'node_modules/.bin/drivescore'),
      ['run', 'my recipe.ts', '--target', '.', '--size', '24M', '--no-precondition', '--test-id', 'run'],
      { cwd: elsewhere, extendEnv: false, env: { PATH: pathOf() }, ...NOBODY },
    );
    const directory = join(elsewhere, 'results', 'run');
    expect(stdout).toContain(join(directory, 'report.xlsx'));
    expect(storedTests(directory)).toMatchObject([
      { status: 'complete', streams: [{ name: 'log' }, {}, {}] },
    ]);

    mkdirSync(join(project, 'recipes'));
    writeFileSync(
      join(project, 'recipes/a.ts'),
      `${RECIPE}\n// @ts-expect-error\nconst wrong: TestOptions = { description: 1 };`,
    );
    const compile = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'recipes/a.ts'];
    await execa(process.execPath, [packagePath('node_modules/typescript/bin/tsc'), ...compile], {
      cwd: project,
    });
  },
);
