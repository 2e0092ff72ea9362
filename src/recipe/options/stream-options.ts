import { z } from 'zod';
import { BOUNDS } from '../../model/input-bounds.js';
import {
  parseAmount,
  parseBlockSize,
  parseDistribution,
  parseOffset,
  parsePattern,
  parsePercentByDirection,
  parsePriority,
  parseShare,
} from '../../model/workload/spelling.js';
import {
  choice,
  cpuList,
  flag,
  parsed,
  percent,
  positiveTime,
  rate,
  size,
  text,
  time,
  wholeNumber,
} from './values.js';

/** What a stream, or a plain test, does. The descriptions are the reference in docs/recipe-options.md. */
export const workloadOptions = z.strictObject({
  writePercentage: percent.describe('Share of I/Os that write, 0 to 100.'),
  accessPattern: choice(['random', 'sequential']).describe("`'random'` or `'sequential'`."),
  blockSize: parsed(parseBlockSize, "'4K'").describe(
    "`'4K'`, a range `'4K-64K'` or a split `'4K/70:64K/30'`. Commas part reads, writes and trims.",
  ),
  queueDepth: wholeNumber(1, BOUNDS.queueDepth).describe("I/Os in flight, over all of the stream's threads."),
  threads: wholeNumber(1, BOUNDS.threadsPerStream).optional().describe('Default: by depth and cores.'),
  cpus: cpuList.optional().describe("CPUs to pin the threads to: `'0-3,8'` or an array."),
  direct: flag.optional().describe('Bypass the page cache. Default true.'),
  writeThrough: flag
    .optional()
    .describe("Each write is durable when it completes, past the drive's cache. Default false."),
  trimPercentage: percent.optional().describe('Share of I/Os that trim. Reads are the rest. Default 0.'),
  alignment: size
    .optional()
    .describe('Random offsets are multiples of this. Default: the smallest block size.'),
  distribution: parsed(parseDistribution, "'zipf:1.2'")
    .optional()
    .describe(
      "Of random offsets: `'uniform'`, `'no-repeat'`, `'zipf:1.2'`, `'pareto:0.2'`, `'normal:20'` or `'zoned:60/10:40/90'`. Commas part reads, writes and trims.",
    ),
  percentRandom: parsed(parsePercentByDirection, '30')
    .optional()
    .describe("Share of a random stream that seeks; the rest follows on. `'90,30'` parts reads and writes."),
  cursorPerDirection: flag.optional().describe('Reads and writes each follow on from their own last I/O.'),
  stride: size.optional().describe('From the start of one sequential I/O to the next. Default: its size.'),
  share: parsed(parseShare, "'all'")
    .optional()
    .describe("Of the target: `'all'`, or `'2/3'`, the second third. Default: an equal share of its own."),
  offset: parsed(parseOffset, "'1G'")
    .optional()
    .describe("Where its range begins in its share: `'1G'` or `'50%'`."),
  offsetAlignment: size.optional().describe('An offset in percent is rounded up to this. Default: a block.'),
  size: parsed(parseAmount, "'1G'")
    .optional()
    .describe("Of its range: `'1G'` or `'80%'`. Default: the rest of its share."),
  ioSize: parsed((input) => parseAmount(input === 'range' ? '100%' : input, Infinity), "'1G'")
    .optional()
    .describe("It ends after this much: `'1G'`, `'range'` (once) or `'200%'` of its range."),
  delay: time.optional().describe('It starts this long after the measurement does.'),
  duration: positiveTime.optional().describe('It ends this long after its own start.'),
  pattern: parsed(parsePattern, "'0xdeadbeef'")
    .optional()
    .describe("Bytes that writes repeat: `'0xdeadbeef'`."),
  compressibility: percent
    .optional()
    .describe('Percent of the written data that compresses away. Default 0.'),
  dedupePercentage: percent.optional().describe('Percent of writes that repeat earlier data. Default 0.'),
  rateLimit: rate.optional().describe("For the whole stream: `'200MB/s'`, `'64MiB/s'` or `'5000iops'`."),
  arrivals: choice(['even', 'poisson'])
    .optional()
    .describe(
      "How `rateLimit` spaces I/Os: `'even'` (default) or `'poisson'`, which counts latency from the intended start.",
    ),
  thinkTime: positiveTime.optional().describe('Each thread pauses this long after each burst.'),
  burst: wholeNumber(1, 1e9).optional().describe('I/Os between pauses. Default 1.'),
  flushEvery: wholeNumber(1, 1e9).optional().describe('Each thread flushes after this many writes.'),
  flushAtEnd: flag.optional().describe('It ends with a flush, whose time counts.'),
  invalidate: flag.optional().describe('Drop its range from the page cache first.'),
  priority: parsed(parsePriority, "'realtime:0'")
    .optional()
    .describe("`'realtime:0'`, `'best-effort:4'` or `'idle'`."),
  poll: flag.optional().describe('Poll for completions.'),
  passthrough: flag.optional().describe('Send NVMe commands, where the target takes them.'),
  verify: flag.optional().describe('Stamp every block, and check it on reads and in a final pass.'),
  placement: wholeNumber(1, 65_535)
    .optional()
    .describe('The tag, from 1, that tells the drive which writes belong together.'),
});

export const streamOptions = workloadOptions.extend({
  name: text.optional().describe('Shown in the `Target` column. Default `stream 1`, `stream 2` and so on.'),
  count: wholeNumber(1, BOUNDS.streams).optional().describe('That many such streams, numbered.'),
});

export type WorkloadOptions = z.input<typeof workloadOptions>;
export type StreamOptions = z.input<typeof streamOptions>;
