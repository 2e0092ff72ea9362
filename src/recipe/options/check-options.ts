import type { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { didYouMean } from '../../model/text/suggest.js';

function unknownKeyMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  const known = Object.keys((issue.inst as z.ZodObject).shape);
  const advice = (key: string): string =>
    didYouMean(key, known) || ` The options are ${known.join(', ') || 'none'}.`;
  return issue.keys.map((key) => `"${key}" is not an option here.${advice(key)}`).join('\n');
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (Array.isArray(value)) return value.length === 0 ? '[]' : 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value).slice(0, 60);
}

function describeIssue(issue: z.core.$ZodIssue, input: unknown, nameOf: (key: string) => string): string {
  const name = issue.path
    .map((key, index) =>
      typeof key === 'number' ? `[${key}]` : `${index > 0 ? '.' : ''}${nameOf(String(key))}`,
    )
    .join('');
  const value = issue.path.reduce<unknown>(
    (parent, key) => (parent as Record<PropertyKey, unknown>)?.[key],
    input,
  );
  if (issue.code === 'invalid_type' && issue.expected === 'object' && (value !== undefined || name === '')) {
    return `${name || 'the options'} must be an object, like { key: value }, not ${show(value)}.`;
  }
  if (value === undefined) return `${name} is missing. Add it.`;
  // A message is either a rule that reads on from the name, or whole sentences.
  if (/^must .*[^.]$/.test(issue.message)) return `${name} ${issue.message}, not ${show(value)}.`;
  return name === '' ? issue.message : issue.message.replace(/^/gm, () => `${name}: `);
}

/** Parses options, or throws a plain sentence about each mistake. */
export function checkOptions<T>(
  schema: z.ZodType<T>,
  input: unknown,
  nameOf = (key: string): string => key,
): T {
  const result = schema.safeParse(input, { error: unknownKeyMessage });
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues.filter(({ code }) => code === 'unrecognized_keys');
  const lines = new Set([...unknown, ...issues].map((issue) => describeIssue(issue, input, nameOf)));
  // An option that is missing only because it is misspelt is one mistake.
  const isMisspelt = (line: string): boolean =>
    unknown.some(({ message }) => message.includes(`Did you mean "${/(\w+) is missing\./.exec(line)?.[1]}"`));
  throw new InputError([...lines].filter((line) => !isMisspelt(line)).join('\n'));
}
