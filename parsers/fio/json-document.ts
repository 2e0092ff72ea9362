// Finds fio's JSON among whatever else it printed, and checks its shape.
import { z } from 'zod';
import { InputError } from '../../src/model/errors.js';

const amount = z.number().nonnegative().max(1e30);
const amounts = z.record(z.string(), amount);
const optionsSchema = z.record(z.string(), z.string()).optional().catch(undefined);

const latencySchema = z
  .object({
    min: amount,
    max: amount,
    mean: amount.nullable(),
    N: amount.optional(),
    percentile: amounts.optional(),
    bins: amounts.optional(),
  })
  .optional();
export type FioLatency = NonNullable<z.infer<typeof latencySchema>>;

const directionSchema = z
  .object({
    io_bytes: amount,
    io_kbytes: amount.optional(),
    iops: amount,
    runtime: amount,
    total_ios: amount.optional(),
    short_ios: amount.optional(),
    slat: latencySchema,
    slat_ns: latencySchema,
    clat: latencySchema,
    lat: latencySchema,
    clat_ns: latencySchema,
    lat_ns: latencySchema,
  })
  .optional();
export type FioDirection = NonNullable<z.infer<typeof directionSchema>>;

const jobSchema = z.object({
  jobname: z.string(),
  hostname: z.string().optional(),
  groupid: z.number(),
  error: z.number(),
  total_err: amount.optional(),
  elapsed: amount.optional().catch(undefined),
  job_start: amount.optional().catch(undefined),
  job_runtime: amount.optional(),
  usr_cpu: amount.optional().catch(undefined),
  sys_cpu: amount.optional().catch(undefined),
  'job options': optionsSchema,
  read: directionSchema,
  write: directionSchema,
  trim: directionSchema,
  mixed: directionSchema,
  sync: z.object({ total_ios: amount.optional(), lat_ns: latencySchema }).optional(),
  steadystate: z.object({ attained: z.number() }).optional(),
});
export type FioJob = z.infer<typeof jobSchema>;

const documentSchema = z.object({
  'fio version': z.string(),
  timestamp: amount.optional().catch(undefined),
  timestamp_ms: amount.optional().catch(undefined),
  // A client that drives several servers lists each one's.
  'global options': z.preprocess(
    (value): unknown => (Array.isArray(value) ? value[0] : value),
    optionsSchema,
  ),
  jobs: z.array(jobSchema).optional(),
  client_stats: z.array(jobSchema).optional(),
});
export type FioDocument = z.infer<typeof documentSchema>;

const START = /\{\s*"(?:fio version|client_stats|disk_util|global options|jobs)"\s*:/;

export function isFioJson(text: string): boolean {
  return /"fio version"\s*:\s*"/.test(text) && START.test(text);
}

function lengthOfObject(text: string): number | undefined {
  let [depth, quoted] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (quoted && character === '\\') index++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && character === '{') depth++;
    else if (!quoted && character === '}' && --depth === 0) return index + 1;
  }
  return undefined;
}

function checked(json: string, fileName: string): FioDocument {
  let value: unknown;
  try {
    // fio prints what C prints for a mean of no samples.
    value = JSON.parse(json.replace(/(" ?: )-?(nan|inf)\b/g, '$1null'));
  } catch {
    throw new InputError(
      `${fileName} is damaged: fio's report in it is not valid JSON. Use fio's output unedited.`,
    );
  }
  const parsed = documentSchema.safeParse(value);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new InputError(
    `${fileName} is damaged at "${path.join('.')}": ${message}. Use fio's output unedited.`,
  );
}

export interface FioOutput {
  /** Absent when the text ends before the report does. */
  document?: FioDocument;
  /** What is not JSON. */
  messages: string;
}

/** Each report with the messages before it; the last also has those after it. */
export function splitFioDocuments(text: string, fileName: string): FioOutput[] {
  const starts = [...text.matchAll(new RegExp(START, 'g'))].map(({ index }) => index);
  const outputs: FioOutput[] = [];
  let from = 0;
  for (const [index, start] of starts.entries()) {
    // A killed run leaves half a report, and the next may be appended to that.
    const length = lengthOfObject(text.slice(start, starts[index + 1]));
    const document = length === undefined ? undefined : checked(text.slice(start, start + length), fileName);
    outputs.push({ document, messages: text.slice(from, start) });
    from = length === undefined ? (starts[index + 1] ?? text.length) : start + length;
  }
  const last = outputs.pop();
  return [...outputs, { ...last, messages: (last?.messages ?? '') + text.slice(from) }];
}

/** The last report, and all messages. */
export function splitFioOutput(text: string, fileName: string): FioOutput {
  const outputs = splitFioDocuments(text, fileName);
  return { ...outputs.at(-1), messages: outputs.map(({ messages }) => messages).join('') };
}
