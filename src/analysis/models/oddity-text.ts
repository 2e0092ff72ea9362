import { plainName } from '../figures/key-metrics.js';
import { counted, listOf, quoted, ratioText } from '../names.js';
import type { Oddity } from './odd-units.js';

const MOST_NAMED = 3;

function gapText({ units: [unit, best], metric, value, reference, test }: Oddity): string {
  const [subject, others] = best ? [`${unit.name}'s`, `${best.name}'s`] : ['its', "its siblings'"];
  return `${subject} ${plainName(metric)} is ${ratioText(value / reference)} ${others} in ${quoted(test.description)}`;
}

/** `Unit S2 of Acme is odd: its MB/s is 62% below its siblings' in "Sequential Writes"`. */
export function oddityText(oddity: Oddity): string {
  const { model, units } = oddity;
  const subject =
    units.length > 1
      ? `The units of ${model.name} disagree`
      : `Unit ${units[0].name} of ${model.name} is odd`;
  return `${subject}: ${gapText(oddity)}`;
}

/** For a headline: the gravest in full, and the names of a few others. */
export function odditiesText([gravest, ...others]: readonly Oddity[]): string | undefined {
  if (!gravest) return undefined;
  const odd = others.flatMap(({ units }) => (units.length === 1 ? units[0].name : []));
  const split = others.flatMap(({ units, model }) => (units.length > 1 ? model.name : []));
  return [
    oddityText(gravest),
    odd.length > 0 && `Also odd: ${odd.length > MOST_NAMED ? counted(odd.length, 'more unit') : listOf(odd)}`,
    split.length > 0 && `The units of ${listOf(split)} disagree`,
  ]
    .filter(Boolean)
    .join('. ');
}
