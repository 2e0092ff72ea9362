import { parse, YAMLError } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf } from '../../model/errors.js';
import type { DeviceEntry } from '../../model/results/device-table.js';
import { printable } from '../../model/text/printable.js';
import { didYouMean } from '../../model/text/suggest.js';
import { parseSize } from '../../model/units.js';
import { readText } from '../../system/read-text.js';

function sizeOrNaN(input: number | string): number {
  try {
    return parseSize(input);
  } catch {
    return NaN;
  }
}

const unquoted = (value: unknown): unknown =>
  typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value;

const SIZE = 'must be a size, like 512 or 32MiB';
const ATTRIBUTE = 'must be a SMART attribute, from 1 to 255';
const CYCLES = 'must be a whole number above 0';

const size = z.union([z.number(), z.string()], SIZE).transform(sizeOrNaN).pipe(z.number(SIZE).positive(SIZE));
const attribute = z.preprocess(unquoted, z.int(ATTRIBUTE).min(1, ATTRIBUTE).max(255, ATTRIBUTE));
const sector = z.string().trim().toLowerCase().pipe(z.literal('sector'));
const counter = z.strictObject(
  {
    attributes: z.preprocess((value) => [value].flat(), z.array(attribute).min(1, ATTRIBUTE)),
    unit: z.union([sector, size], `${SIZE}, or sector`),
  },
  'must have attributes and a unit',
);
const entry = z.strictObject(
  {
    model: z.string('must be text, with * for any part').trim().min(1, 'must not be empty'),
    hostWrites: counter.optional(),
    nandWrites: counter.optional(),
    wearRangeAttribute: attribute.optional(),
    ratedCycles: z.preprocess(unquoted, z.int(CYCLES).positive(CYCLES)).optional(),
    rawCapacity: size.optional(),
  },
  'must be a model and its facts',
);
const table = z.array(entry, 'must be a list of drives, each with a model');

function describeIssue(issue: z.core.$ZodIssue): string {
  const [index, ...rest] = issue.path;
  const keys = rest.filter((key) => typeof key === 'string');
  const where = index === undefined ? 'the table' : [`drive ${Number(index) + 1}`, ...keys].join(', ');
  if (issue.code !== 'unrecognized_keys') return `${where} ${issue.message}.`;
  const [key = '', known] = [issue.keys[0], Object.keys(keys.length > 0 ? counter.shape : entry.shape)];
  return `${where} has "${key}", which is not one of ${known.join(', ')}.${didYouMean(key, known)}`;
}

/** A user's table, in YAML or JSON. */
export function readDeviceTable(path: string | undefined): DeviceEntry[] {
  if (path === undefined) return [];
  const { text } = readText(path);
  let document: unknown;
  try {
    document = parse(text.replaceAll('\u00a0', ' '), { logLevel: 'error' });
  } catch (error) {
    const line = error instanceof YAMLError ? `:${error.linePos?.[0].line ?? 1}` : '';
    const problem = messageOf(error).replace(/( at line|\n).*/s, '');
    throw new InputError(
      printable(
        `${path}${line}: ${problem}. Write plain YAML or JSON, indent with spaces, and quote a model that has a *.`,
      ),
    );
  }
  const result = table.safeParse(document);
  if (result.success)
    return result.data.map(({ rawCapacity, ...same }) => ({ ...same, rawCapacityBytes: rawCapacity }));
  const { issues } = result.error;
  // A misspelt key also leaves a required one missing, and explains it.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
  throw new InputError(printable(`${path}: ${describeIssue(issue)}`));
}
