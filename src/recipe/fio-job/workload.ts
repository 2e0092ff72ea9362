// How a job issues its I/Os: depth, pace, durability, data and placement.
import { InputError } from '../../model/errors.js';
import { parseCpuList } from '../../model/units.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Job } from './job.js';
import { type Pattern, perDirection } from './pattern.js';

const QUEUED_ENGINES = ['libaio', 'io_uring', 'io_uring_cmd', 'posixaio', 'windowsaio', 'solarisaio', 'aio'];
const SYNCHRONOUS_ENGINES = ['sync', 'psync', 'vsync', 'pvsync', 'pvsync2'];
const WRITE_HINTS = ['none', 'short', 'medium', 'long', 'extreme'];

function oneOf(job: Job, name: string, words: readonly string[]): string | undefined {
  const word = job.word(name);
  if (word === undefined || words.includes(word)) return word;
  throw job.refusal(name, `this is not supported. Use one of ${words.join(', ')}.`);
}

export function engineOf(job: Job): string | undefined {
  return oneOf(job, 'ioengine', [...QUEUED_ENGINES, ...SYNCHRONOUS_ENGINES]);
}

export function queueDepthOf(job: Job): number {
  const engine = engineOf(job);
  const depth = job.number('iodepth') ?? 1;
  if (depth <= 1 || QUEUED_ENGINES.includes(engine ?? '')) return depth;
  if (engine === undefined) {
    job.warn(
      'iodepth',
      'this depth is used, though with no ioengine fio itself would keep one I/O in flight.',
    );
    return depth;
  }
  job.warn(
    'iodepth',
    `as in fio, ioengine=${engine} keeps one I/O in flight. Name libaio or io_uring for more.`,
  );
  return 1;
}

export function isDirect(job: Job): boolean {
  return job.flag('direct') ?? job.flag('buffered') === false;
}

export function cpusOf(job: Job): number[] | undefined {
  const mask = job.number('cpumask');
  if (!mask) return job.read('cpus_allowed', parseCpuList);
  return [...mask.toString(2)].reverse().flatMap((bit, cpu) => (bit === '1' ? [cpu] : []));
}

/** fio limits each direction by itself and runs both up to their limits, whatever the mix says. */
function rateOf(job: Job, { directions, fixedBytes, options }: Pattern): Partial<WorkloadOptions> {
  const limited = (['rate', 'rate_iops'] as const)
    .map((name) => ({
      name,
      limits: perDirection(job, name, directions, (text) => job.parseSize(name, text)),
    }))
    .filter(({ limits }) => limits.some(Boolean));
  if (!limited[0]) return {};
  const { name, limits } = limited[0];
  if (limited.length > 1) throw job.refusal(name, 'give rate or rate_iops, not both.');
  const total = limits.reduce<number>((sum, limit) => sum + (limit ?? 0), 0);
  const rate = {
    rateLimit: `${total}${name === 'rate' ? 'B/s' : 'iops'}`,
    arrivals:
      oneOf(job, 'rate_process', ['linear', 'poisson']) === 'poisson' ? ('poisson' as const) : undefined,
  };
  if (limits.length === 1) return rate;
  if (
    !limits.every(Boolean) ||
    (name === 'rate' && fixedBytes === undefined && String(options.blockSize).includes(','))
  )
    throw job.refusal(name, 'reads and writes cannot be limited apart in one job. Make them two jobs.');
  const writePercentage = (100 * limits[1]!) / total;
  if (writePercentage !== options.writePercentage)
    job.warn(
      name,
      `as in fio, reads and writes each run up to their limit, so ${Math.round(writePercentage)}% are writes.`,
    );
  return { ...rate, writePercentage };
}

function placementOf(job: Job): number | undefined {
  const hint = WRITE_HINTS.indexOf(oneOf(job, 'write_hint', WRITE_HINTS) ?? 'none');
  const mechanism =
    oneOf(job, 'dataplacement', ['none', 'fdp', 'streams']) ?? (job.flag('fdp') ? 'fdp' : 'none');
  if (mechanism === 'none') return hint || undefined;
  const id = job.read('plids', (text) => {
    if (!/^\d+$/.test(text)) throw new InputError('a stream has one placement. Make a job for each.');
    return Number(text);
  });
  if (id === undefined)
    throw job.refusal(job.has('fdp') ? 'fdp' : 'dataplacement', "add plids=N, the job's one placement.");
  // FDP's are indices from 0; stream identifiers start at 1, as our tags do.
  return mechanism === 'fdp' ? id + 1 : id;
}

function verifies(job: Job, { directions }: Pattern): boolean {
  if (['0', 'null'].includes(job.word('verify') ?? '0') || job.flag('do_verify') === false) return false;
  if (directions.includes('write')) return true;
  job.warn('verify', 'ignored in a job that does not write: a test checks only what it wrote itself.');
  return false;
}

export function workloadOf(job: Job, pattern: Pattern): WorkloadOptions {
  const thinkTime = job.seconds('thinktime', 'us') || undefined;
  const flushCounts = [job.number('fsync'), job.number('fdatasync')].filter(
    (count): count is number => !!count,
  );
  const sync = oneOf(job, 'sync', ['', '0', '1', 'none', 'sync', 'dsync']) ?? '0';
  return {
    ...pattern.options,
    ...rateOf(job, pattern),
    queueDepth: queueDepthOf(job),
    threads: 1,
    cpus: cpusOf(job),
    direct: isDirect(job),
    writeThrough: sync !== '0' && sync !== 'none',
    flushEvery: flushCounts.length > 0 ? Math.min(...flushCounts) : undefined,
    thinkTime,
    burst: thinkTime && job.number('thinktime_blocks'),
    compressibility: job.flag('zero_buffers') ? 100 : job.percent('buffer_compress_percentage'),
    dedupePercentage: job.percent('dedupe_percentage'),
    verify: verifies(job, pattern) || undefined,
    placement: placementOf(job),
  };
}
