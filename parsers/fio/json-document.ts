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
  job_runtime: amount.optional(),
  usr_cpu: amount.optional().catch(undefined),
  sys_cpu: amount.optional().catch(undefined),
  'job options': optionsSchema,
  read: directionSchema,
  write: directionSchema,
  trim: directionSchema,
  mixed: directionSchema,
  steadystate: z.object({ attained: z.number() }).optional(),
});
export type FioJob = z.infer<typeof jobSchema>;

const documentSchema = z.object({
  'fio version': z.string(),
  'global options': optionsSchema,
  jobs: z.array(jobSchema).optional(),
  client_stats: z.array(jobSchema).optional(),
});
export type FioDocument = z.infer<typeof documentSchema>;

const START = /\{\s*"(?:fio version|client_stats|disk_util|global options|jobs)"\s*:/g;

export function isFioJson(text: string): boolean {
  return /"fio version"\s*:\s*"/.test(text) && text.search(START) >= 0;
}

function endOfObject(text: string, start: number): number | undefined {
  let [depth, quoted] = [0, false];
  for (let index = start; index < text.length; index++) {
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
  /** The last report; absent when the text ends before that does. */
  document?: FioDocument;
  reportCount: number;
  /** All that is not JSON. */
  messages: string;
}

export function splitFioOutput(text: string, fileName: string): FioOutput {
  const starts = new RegExp(START);
  let [messages, from, reportCount] = ['', 0, 0];
  let json: string | undefined;
  for (let match; (match = starts.exec(text)); starts.lastIndex = from) {
    messages += text.slice(from, match.index);
    const end = endOfObject(text, match.index);
    if (end === undefined) return { reportCount, messages };
    [json, from] = [text.slice(match.index, end), end];
    reportCount++;
  }
  return {
    document: json === undefined ? undefined : checked(json, fileName),
    reportCount,
    messages: messages + text.slice(from),
  };
}
