import { groupBy } from '../../analysis/cohort/cohort.js';
import { formatSeconds } from '../../model/units.js';
import { listRecipes } from './list-recipes.js';

export async function recipesCommand(json: boolean): Promise<void> {
  const recipes = await listRecipes();
  if (json) return void process.stdout.write(`${JSON.stringify(recipes, undefined, 2)}\n`);
  const first = recipes.find(({ name }) => name === 'quick')!;
  const groups = groupBy([first, ...recipes.filter((each) => each !== first)], ({ question }) => question);
  const width = Math.max(...recipes.map(({ name }) => name.length));
  const line = (name: string, tests: string, length: string, purpose: string): string =>
    `${name.padEnd(width)}  ${tests.padStart(5)}  ${length.padEnd(11)}  ${purpose}\n`;
  process.stdout.write(
    [
      line('NAME', 'TESTS', 'LENGTH', 'PURPOSE'),
      ...[...groups].flatMap(([question, own]) => [
        `\n${question}\n`,
        ...own.map(({ name, tests, seconds, purpose }) =>
          line(name, String(tests), formatSeconds(seconds), purpose),
        ),
      ]),
      '\nLength is warm-up, measurement and idle time. Filling and steady state come on top, and grow with the drive:\n',
      '"drivescore plan NAME --target T" counts them.\n',
    ].join(''),
  );
}
