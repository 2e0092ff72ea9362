// The reference pages and schemas are made from the declarations. `npx vitest run test/docs --update` writes them anew.
import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import yargs from 'yargs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { withRunFlags } from '../../src/cli/run/flags.js';
import { FORMAT_VERSION, runRecordSchema, testResultSchema } from '../../src/model/results/results.js';
import { answerOption } from '../../src/recipe/options/answer-option.js';
import { steadyStateOptions } from '../../src/recipe/options/steady-options.js';
import * as steps from '../../src/recipe/options/step-options.js';
import { streamOptions, workloadOptions } from '../../src/recipe/options/stream-options.js';
import { packagePath } from '../../src/system/package.js';

async function expectFile(name, text) {
  const filepath = packagePath(name);
  const formatted = await format(text, { ...(await resolveConfig(filepath)), filepath });
  await expect(formatted).toMatchFileSnapshot(filepath);
}

const descriptionOf = (schema) => schema.description ?? descriptionOf(schema.unwrap());

function section(title, introduction, schema, ...describedAbove) {
  const rows = Object.entries(schema.shape)
    .filter(([key, option]) => !describedAbove.some(({ shape }) => isSame(shape[key], option)))
    .map(([key, option]) => {
      const name = `\`${key}\`${option.safeParse(undefined).success ? '' : ' \\*'}`;
      return `| ${name} | ${descriptionOf(option)} |`;
    });
  return [`## ${title}`, '', introduction, '', '| Option | Meaning |', '|-|-|', ...rows, ''].join('\n');
}

const isSame = (earlier, option) => earlier && descriptionOf(earlier) === descriptionOf(option);

test('docs/recipe-options.md lists every option as it is declared', async () => {
  const { testOptions } = steps;
  const page = [
    '# Recipe options',
    '',
    'Every option of every step; \\* marks those that are required. [Recipes](recipes.md) explains the steps and the units, and [Workloads](workloads.md) the access patterns.',
    '',
    section('Workload', 'What a plain test, a stream, a cell or a background load does.', workloadOptions),
    section(
      'Stream',
      'An entry of `streams`: the workload options, and these.',
      streamOptions,
      workloadOptions,
    ),
    section('`test`', 'The workload options, and these.', testOptions, workloadOptions),
    section('`answer`', 'As in the [shipped recipes](industry.md).', answerOption),
    section('`steadyState`', 'See [Steady state](steady-state.md).', steadyStateOptions),
    section(
      '`matrix`',
      'The options of a plain `test`, with four lists in place of the four required workload options.',
      steps.matrixOptions,
      testOptions,
    ),
    section(
      '`rounds`',
      'Also `purge`, `initialize` and `percentUsed`, as in `test`.',
      steps.roundsOptions,
      testOptions,
    ),
    section(
      '`replay`',
      'Also `description`, `limits`, `discardResults`, `purge`, `initialize`, `percentUsed`, `steadyState` and `direct`, as in `test`. See [Traces](traces.md).',
      steps.replayOptions,
      testOptions,
    ),
    section('`initialize`', 'Fills the target.', steps.initializeOptions),
    '## `precondition`\n\nThe workload options, `streams`, `xmlProfile`, `targetCount`, `percentUsed` and `steadyState`, as in `test`.\n',
    section('`exec`', 'A command alone stands for `{ command }`.', steps.execOptions),
    section('`background`', 'A description, and exactly one of the others.', steps.backgroundOptions),
  ];
  await expectFile('docs/recipe-options.md', page.join('\n'));
});

test.each([
  ['run', runRecordSchema, 'run.json'],
  ['test', testResultSchema, 'test-*.json'],
])('schema/%s.schema.json is what the reader checks', async (name, schema, file) => {
  const title = `drivescore results format ${FORMAT_VERSION}: ${file}`;
  const json = { title, ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }) };
  await expectFile(`schema/${name}.schema.json`, JSON.stringify(json));
});

test('docs/commands.md explains every flag of run', () => {
  const page = readFileSync(packagePath('docs/commands.md'), 'utf8');
  const flags = Object.keys(withRunFlags(yargs().help(false).version(false)).getOptions().key);
  expect(flags.length).toBeGreaterThan(30);
  const missing = flags.filter(
    (flag) => !['recipe', 'y'].includes(flag) && !new RegExp(`\`--(no-)?${flag}[ \`]`).test(page),
  );
  expect(missing).toEqual([]);
});
