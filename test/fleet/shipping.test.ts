import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { packageFiles } from '../../src/fleet/package-files.js';
import { recipeFiles } from '../../src/fleet/recipe-files.js';
import { toSettings } from '../../src/runner/options.js';
import { isLinux } from '../support/needs.js';
import { writeRecipe } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

function tree(files) {
  const root = scratchDirectory();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), JSON.stringify(content));
  }
  return root;
}

test.skipIf(!isLinux)('production dependencies are shipped as Node resolves them, and nothing else', () => {
  const root = tree({
    'app/package.json': {
      files: ['dist'],
      dependencies: { a: '1', c: '2' },
      optionalDependencies: { absent: '1' },
      devDependencies: { tool: '1' },
    },
    'app/dist/main.js': '',
    'app/dist/main.d.ts': '',
    'app/results/secret.json': '',
    'store/node_modules/a/package.json': { dependencies: { b: '1', c: '1' } },
    'store/node_modules/a/node_modules/c/package.json': {},
    'store/node_modules/b/package.json': { dependencies: { a: '1', c: '2' } },
    'store/node_modules/c/package.json': {},
    'store/node_modules/tool/package.json': {},
  });
  symlinkSync(join(root, 'store/node_modules'), join(root, 'app/node_modules'));
  const files = [...packageFiles(join(root, 'app'))].map(([to, from]) => [to, relative(root, from)]);
  expect(Object.fromEntries(files)).toEqual({
    'package.json': 'app/package.json',
    'dist/main.js': 'app/dist/main.js',
    'node_modules/a/package.json': 'store/node_modules/a/package.json',
    'node_modules/a/node_modules/c/package.json': 'store/node_modules/a/node_modules/c/package.json',
    'node_modules/b/package.json': 'store/node_modules/b/package.json',
    'node_modules/c/package.json': 'store/node_modules/c/package.json',
  });
});

test('a missing dependency is named', () => {
  const root = tree({ 'package.json': { dependencies: { 'not-installed': '1' } } });
  expect(() => packageFiles(root)).toThrow(/^not-installed, which .* is not installed/);
});

test("a recipe's includes are found for both kinds of drive", async () => {
  const directory = scratchDirectory();
  const [ssd, hdd] = ['ssd.ts', 'hdd.ts'].map((name) =>
    writeRecipe("await test({ ...r, description: 'a' });", directory, name),
  );
  const recipe = writeRecipe("await include(target.isSsd ? 'ssd.ts' : 'hdd.ts');", directory);
  const files = await recipeFiles(recipe, toSettings({ target: 'sim:' }), new AbortController().signal);
  expect(files).toEqual([recipe, ssd, hdd]);
});
