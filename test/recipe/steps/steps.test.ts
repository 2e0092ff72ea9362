import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plan } from '../../../src/index.js';
import { planOf, SMALL_SIM, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const titles = ({ steps }) => steps.map(({ description }) => description);

test('steps keep their call order, and their options, when every await is forgotten', async () => {
  const directory = scratchDirectory();
  writeRecipe(
    "await test({ ...r, description: 'inner 1' }); await test({ ...r, description: 'inner 2' });",
    directory,
    'inner.ts',
  );
  const recipe = writeRecipe(
    `const shared = { ...r };
     for (const name of ['a', 'b']) { shared.description = name; test(shared); }
     include('./inner');
     matrix({ accessPatterns: ['random'], writePercentages: [30], blockSizes: [4096, '1M'], queueDepths: [16], runTime: 1 });
     purge();`,
    directory,
  );
  const planned = await plan({ recipe, target: SMALL_SIM });
  expect(titles(planned)).toEqual([
    ...['a', 'b', 'inner 1', 'inner 2'],
    ...['70-reads-30-writes-4K-random-QD16', '70-reads-30-writes-1M-random-QD16', 'purge'],
  ]);
  expect(planned.files).toEqual([recipe, join(directory, 'inner.ts')]);
});

test('the plan counts the fill and what a rate limit writes', async () => {
  const body =
    "await test({ ...w, description: 'a', rateLimit: '10MB/s', warmupTime: '1m', runTime: '9m' });";
  const [step] = (await planOf(body, { precondition: false })).steps;
  expect(step.bytesWritten).toBe(2 * 2 ** 28 + 10e6 * 600);
  expect(step.actions).toEqual([
    '4K random writes at depth 4, held to 10 MB/s',
    expect.stringContaining('purge'),
    'fill 256 MiB twice',
    'warm up for 60 s',
    'measure for 9 min',
  ]);
});

test.each([
  [
    'UTF-16 with CRLF',
    'recipe.ts',
    (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  ],
  ['UTF-8 with a mark', 'RECIPE.TS', (text) => `\uFEFF${text}`],
  ['Windows-1252', 'recipe.mjs', (text) => Buffer.from(text, 'latin1')],
  [
    'CommonJS',
    'recipe.cjs',
    (text) =>
      text
        .replace(/import.*/, "const { recipe } = require('drivescore');")
        .replace('export default', 'module.exports ='),
  ],
])('a recipe saved as %s, in a folder with an awkward name, plans the same', async (_, name, save) => {
  const directory = join(scratchDirectory(), 'Prüf (2) #1');
  mkdirSync(directory);
  const recipe = writeRecipe(
    "await test({ ...r, accessPattern: 'Random', description: 'café' });",
    directory,
    name,
  );
  writeFileSync(recipe, save(readFileSync(recipe, 'utf8')));
  expect((await plan({ recipe, target: SMALL_SIM })).steps).toMatchObject([
    { description: 'café', at: `${recipe}:4` },
  ]);
});

test('files that a recipe imports count as part of it', async () => {
  const directory = scratchDirectory();
  writeFileSync(join(directory, 'name.ts'), "export { name } from './deep.mjs';");
  writeFileSync(join(directory, 'deep.mjs'), "export const name = 'imported';");
  const recipe = writeRecipe(
    "await test({ ...r, description: (await import('./name.js')).name });",
    directory,
  );
  const planned = await plan({ recipe, target: SMALL_SIM });
  expect(titles(planned)).toEqual(['imported']);
  expect(planned.files).toEqual(['recipe.ts', 'name.ts', 'deep.mjs'].map((name) => join(directory, name)));
});
