import { expect, test } from 'vitest';
import { plan, run } from '../../../src/index.js';
import { shippedRecipeNames } from '../../../src/recipe/find.js';
import { scratchDirectory } from '../../support/scratch.js';

/** The phases that a line of the plan promises. */
const PROMISES = [
  [/^purge by/, 'purge'],
  [/^fill /, 'fill'],
  [/^write the steady state in one pass/, 'one-pass'],
  [/^precondition: age /, 'ageing'],
  [/^precondition: /, 'precondition'],
  [/^search for/, 'search'],
  [/^warm up/, 'warm-up'],
  [/^(measure|replay the trace|run \d+ cells)/, 'measure'],
];
const PHASES = PROMISES.map(([, phase]) => phase);

const promised = (lines) =>
  lines.flatMap((line) => PROMISES.flatMap(([words, phase]) => (words.test(line) ? [phase] : [])));

async function compare(options) {
  const planned = await plan(options);
  const performed = planned.steps.map(() => []);
  const onEvent = ({ type, step, phase }) => {
    if (type === 'status' && PHASES.includes(phase) && performed[step - 1].at(-1) !== phase)
      performed[step - 1].push(phase);
  };
  await run({ ...options, results: scratchDirectory(), seed: 1 }, { onEvent });
  expect(performed.flat()).toContain('measure');
  expect(performed).toEqual(planned.steps.map(({ actions }) => promised(actions)));
}

const BRIEF = { target: 'sim:placement,capacity=128M', testTimeOverride: 1, steadyMaxTime: 2 };

/** Fast preparation builds on a state only once it has been reached, which a time limit would prevent. */
const limitFor = (recipe) =>
  ['data-sheet', 'skew', 'preparation-check'].includes(recipe) ? { steadyMaxTime: '7d' } : {};

test.each(shippedRecipeNames())('%s performs the actions that its plan lists', (recipe) =>
  compare({ ...BRIEF, recipe, ...limitFor(recipe) }),
);

test.each([{ purge: false }, { initialize: false }, { precondition: false }, { startOnStep: 3 }])(
  'so does a run with %o',
  (flags) => compare({ ...BRIEF, recipe: 'transitions', ...flags }),
);

test.each(['corners', 'targeted'])('and %s, prepared fast', (recipe) =>
  compare({
    ...BRIEF,
    recipe,
    preparation: 'fast',
    steadyMaxTime: '7d',
    target: 'sim:placement,capacity=32M',
  }),
);
