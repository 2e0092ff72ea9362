import { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { didYouMean } from '../../model/text/suggest.js';
import { parseCpuList, parseRate, parseSeconds, parseSize } from '../../model/units.js';

/** A transform in which the parser's InputError becomes the message. */
export function throughParser<I, T>(parse: (input: I) => T): (input: I, context: z.RefinementCtx) => T {
  return (input, context) => {
    try {
      return parse(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  };
}

/** A number or text, turned into a value by a parser. */
export function parsed<T>(
  parse: (input: number | string) => T,
  example: string,
): z.ZodType<T, number | string> {
  return z
    .union([z.number(), z.string()], `must be a number or text, like ${example}`)
    .transform(throughParser(parse));
}

/** One of a few words, in any letter case. */
export function choice<const T extends string>(words: readonly T[]): z.ZodType<T, T> {
  const schema = parsed((input) => {
    const word = words.find((candidate) => candidate.toLowerCase() === String(input).trim().toLowerCase());
    if (word !== undefined) return word;
    throw new InputError(`"${input}" is not one of ${words.join(', ')}.${didYouMean(String(input), words)}`);
  }, `'${words[0]}'`);
  return schema as z.ZodType<T, T>;
}

export function between(min: number, max: number): z.ZodNumber {
  const message = `must be a number from ${min} to ${max}`;
  return z.number(message).min(min, message).max(max, message);
}

export function wholeNumber(min: number, max: number): z.ZodNumber {
  const message = `must be a whole number from ${min} to ${max}`;
  return z.number(message).int(message).min(min, message).max(max, message);
}

export const size = parsed(parseSize, "'4K'");
export const time = parsed(parseSeconds, "'10m'");
export const positiveTime = time.refine((seconds) => seconds > 0, 'must be more than 0');
export const rate = parsed(parseRate, "'200MB/s'").refine(
  ({ perSecond }) => perSecond > 0,
  'must be more than 0',
);
export const cpuList = z
  .union(
    [z.array(wholeNumber(0, 9999)).min(1), z.number(), z.string()],
    "must be a list of CPUs, like '0-3,8'",
  )
  .transform((input): string => String(input))
  .pipe(parsed(parseCpuList, "'0-3,8'") as z.ZodType<number[], string>);
export const percent = between(0, 100);
export const positivePercent = percent.refine((value) => value > 0, 'must be more than 0');
export const flag = z.boolean('must be true or false');
export const text = z
  .string('must be text')
  .max(1000, 'must be at most 1000 characters')
  .refine((value) => value.trim() !== '', 'must not be empty');
