import { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { PREPARATION_METHODS, STEADY_RULES, type SteadySettings } from '../../model/results/steady-state.js';
import { parseRate } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import { choice, parsed, positiveTime, wholeNumber } from './values.js';

function parseTolerance(input: number | string): NonNullable<SteadySettings['tolerance']> {
  const text = String(input).trim();
  if (/[a-z]/i.test(text)) return { value: parseRate(text).perSecond, relative: false };
  const value = Number(text.replace(/\s*%$/, '').replace(',', '.'));
  if (!(value > 0))
    throw new InputError(`"${input}" is not a tolerance. Write it like '2%', 500 or '5MB/s'.`);
  return { value, relative: text.endsWith('%') };
}

export const preparationOption = choice(PREPARATION_METHODS)
  .optional()
  .describe("`strict` or `fast`. Default: the recipe's, or `strict`.");

export const steadyStateOptions = z.strictObject({
  rule: choice(STEADY_RULES)
    .optional()
    .describe(`One of ${STEADY_RULES.map((rule) => `\`${rule}\``).join(', ')}. Default \`written\`.`),
  roundTime: positiveTime.optional().describe('The shortest round.'),
  maxRounds: wholeNumber(5, 100_000).optional().describe('Give up after this many rounds.'),
  maxTime: positiveTime.optional().describe('Give up after this long.'),
  window: positiveTime.optional().describe("For fio's rules: the time that must be steady."),
  tolerance: parsed(parseTolerance, "'2%'")
    .optional()
    .describe("For fio's rules: `'2%'` of the mean, or IOPS or a rate."),
});

/** Only what was given, so that the result can be spread over other settings. */
export function toSteadySettings(options: z.output<typeof steadyStateOptions> = {}): Partial<SteadySettings> {
  const { roundTime, maxTime, window, ...same } = options;
  return withoutUndefined({ ...same, roundSeconds: roundTime, maxSeconds: maxTime, windowSeconds: window });
}
