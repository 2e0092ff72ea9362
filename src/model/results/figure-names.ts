// Columns as people write them.
import { InputError } from '../errors.js';
import { didYouMean } from '../text/suggest.js';
import { FIGURE_NAMES, type FigureName, PERCENTILES, SCOPES } from './columns.js';

const plain = (name: string): string => name.trim().replace(/[\s_]+/g, ' ').toLowerCase();

const SCOPE_WORD = new RegExp(`\\b(${SCOPES.join('|')})(?:e?s)?\\b`, 'i');
const PERCENTILE_WORDS = /\b(?:percentiles?|pct|latency|lat|qos)\b/g;

/** `p999` is how 99.9 is written where a name can hold no point. */
function percentOf(text: string): number | undefined {
  const words = text.replace(SCOPE_WORD, '').replace(PERCENTILE_WORDS, '').trim().replace(',', '.');
  if (words === 'median') return 50;
  const nines = /^(\d)[ -]?nines$/.exec(words)?.[1];
  if (nines) return Number((100 - 100 / 10 ** Number(nines)).toFixed(9));
  const digits = /^p? ?(\d+(?:\.\d+)?) ?(?:th|st|nd|rd|%|%ile)?$/.exec(words)?.[1];
  return digits === undefined ? undefined : Number(digits.replace(/^99(?=\d+$)/, '99.'));
}

function percentileColumn(input: string): FigureName | undefined {
  const percent = percentOf(plain(input));
  if (percent === undefined) return undefined;
  const [name] = Object.entries(PERCENTILES).find(([, each]) => each === percent) ?? [];
  if (name === undefined) {
    const known = Object.values(PERCENTILES).slice(0, 6).join(', ');
    throw new InputError(`"${input}" is not a measured percentile. Those are ${known} and so on, to nine nines.`);
  }
  const word = SCOPE_WORD.exec(plain(input))?.[1];
  return `${name} ${SCOPES.find((scope) => scope.toLowerCase() === word) ?? 'Total'}` as FigureName;
}

/** Another percentile would be another limit, so only one with the number that was typed is ever suggested. */
function suggestion(input: string): string {
  const typed = /\d+(?:\.\d+)?/.exec(input)?.[0];
  const known = FIGURE_NAMES.flatMap((name) => {
    const [column, percent] = Object.entries(PERCENTILES).find(([each]) => name.startsWith(each)) ?? [];
    if (column === undefined) return name;
    if (name.startsWith(`${typed}-nines`)) return name;
    return percent === Number(typed) ? name.replace(column, `${percent}th Percentile`) : [];
  });
  return didYouMean(input, known) || didYouMean(`${input} Total`, known);
}

/** A measured column's exact name, from any letter case and spacing, or from a percentile like `p99.9 read`. */
export function parseFigureName(input: string): FigureName {
  const name = FIGURE_NAMES.find((candidate) => plain(candidate) === plain(input)) ?? percentileColumn(input);
  if (name) return name;
  throw new InputError(`"${input}" is not a measured column.${suggestion(input) || ' docs/columns.md lists them.'}`);
}
