// How a job issues its I/Os: depth, durability, data and placement.
import { InputError } from '../../model/errors.js';
import { parseCpuList } from '../../model/units.js';
import { parsePattern } from '../../model/workload/spelling.js';
import type { WorkloadOptions } from '../options/stream-options.js';
import type { Group, Job } from './job.js';
import { rateOf } from './pace.js';
import type { Pattern } from './pattern.js';

const QUEUED_ENGINES = ['libaio', 'io_uring', 'io_uring_cmd', 'posixaio', 'windowsaio', 'solarisaio', 'aio'];
const SYNCHRONOUS_ENGINES = ['sync', 'psync', 'vsync', 'pvsync', 'pvsync2'];
const WRITE_HINTS = ['none', 'short', 'medium', 'long', 'extreme'];

export function engineOf(job: Job): string | undefined {
  return job.oneOf('ioengine', [...QUEUED_ENGINES, ...SYNCHRONOUS_ENGINES]);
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
  // NVMe commands never pass through the page cache.
  if (engineOf(job) === 'io_uring_cmd') return true;
  return job.flag('direct') ?? job.flag('buffered') === false;
}

export function cpusOf(job: Job, clone: number): number[] | undefined {
  const mask = job.number('cpumask');
  const cpus = mask
    ? [...mask.toString(2)].reverse().flatMap((bit, cpu) => (bit === '1' ? [cpu] : []))
    : job.read('cpus_allowed', parseCpuList);
  // A stream's one thread is pinned to the first CPU of its list, so clones must not all start with the same.
  return cpus && [cpus[clone % cpus.length]!];
}

const PRIORITY_CLASSES = ['realtime', 'best-effort', 'idle'];

/** `usual` is the class that fio takes when only a level is given. */
export function priorityOf(job: Job, className: string, levelName: string, usual: string): string {
  const number = Number(job.oneOf(className, ['0', '1', '2', '3']) ?? 0);
  const level = job.oneOf(levelName, [...'01234567']) ?? 0;
  return `${PRIORITY_CLASSES[number - 1] ?? usual}:${level}`;
}

/** fio's patterns are any run of "text", hexadecimal and decimal numbers; a decimal is stored low byte first. */
function parseBytes(text: string): string {
  const pieces = text.match(/"[^"]*"|0x[\da-f]+?(?=0x|[^\da-f]|$)|-?\d+|\S/gi) ?? [];
  const digits = pieces.map((piece) => {
    if (/^"./.test(piece)) return Buffer.from(piece.slice(1, -1)).toString('hex');
    if (/^0x/i.test(piece))
      return piece.length % 2 === 0 ? piece.slice(2) : `${piece.slice(2, -1)}0${piece.at(-1)}`;
    if (!/^-?\d{1,10}$/.test(piece))
      throw new InputError('write hexadecimal, decimal or "text". Files and %o are not supported.');
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32LE(Number(piece) >>> 0);
    return bytes.toString('hex').replace(/(?<=..)(00)+$/, '');
  });
  return `0x${parsePattern(`0x${digits.join('')}`)}`;
}

function dataOf(job: Job, verify: boolean): Partial<WorkloadOptions> {
  const name = ['verify_pattern', 'buffer_pattern'].find((candidate) => job.has(candidate));
  const compressibility = job.flag('zero_buffers') ? 100 : job.percent('buffer_compress_percentage');
  const dedupePercentage = job.percent('dedupe_percentage');
  if (name === undefined) return { compressibility, dedupePercentage };
  if (!verify && !job.has('buffer_compress_percentage') && !dedupePercentage)
    return { pattern: job.read(name, parseBytes) };
  job.warn(
    name,
    verify ? 'ignored; verified blocks carry our own stamps.' : 'ignored; what compresses away is zeros.',
  );
  return { compressibility, dedupePercentage };
}

function placementOf(job: Job): number | undefined {
  const hint = WRITE_HINTS.indexOf(job.oneOf('write_hint', WRITE_HINTS) ?? 'none');
  const mechanism =
    job.oneOf('dataplacement', ['none', 'fdp', 'streams']) ?? (job.flag('fdp') ? 'fdp' : 'none');
  if (mechanism === 'none') return hint || undefined;
  const id = job.read('plids', (text) => {
    if (!/^\d+$/.test(text)) throw new InputError('a stream has one placement. Make a job for each.');
    return Number(text);
  });
  if (!job.has('plids'))
    job.refuse(job.has('fdp') ? 'fdp' : 'dataplacement', "add plids=N, the job's one placement.");
  if (id === undefined) return undefined;
  // FDP's are indices from 0; stream identifiers start at 1, as our tags do.
  return mechanism === 'fdp' ? id + 1 : id;
}

const stamps = (job: Job): boolean =>
  !['0', 'null'].includes(job.word('verify') ?? (job.has('verify_pattern') ? 'pattern' : '0'));
const checks = (job: Job): boolean => stamps(job) && job.flag('do_verify') !== false;

/** A test checks only what it wrote itself, so a writer also does the checking that fio leaves to a later job. */
function verifies(job: Job, { directions }: Pattern, later: readonly Group[]): boolean {
  if (directions.includes('write')) {
    const readsBack = (other: Job): boolean =>
      checks(other) && other.written('filename') === job.written('filename');
    return checks(job) || (stamps(job) && later.some((group) => group.some(readsBack)));
  }
  if (checks(job))
    job.warn(
      'verify',
      'this job does not write, so it only reads: the test that writes the blocks checks them.',
    );
  return false;
}

export function workloadOf(job: Job, pattern: Pattern, later: readonly Group[]): WorkloadOptions {
  const [direct, writes] = [isDirect(job), pattern.directions.includes('write')];
  const verify = verifies(job, pattern, later);
  const poll = job.flag('hipri');
  if (poll && !direct) job.warn('hipri', 'ignored; only direct I/O can be polled.');
  const thinkTime = job.seconds('thinktime', 'us') || undefined;
  const flushCounts = [job.number('fsync'), job.number('fdatasync')].filter(
    (count): count is number => !!count,
  );
  const sync = job.oneOf('sync', ['', '0', '1', 'none', 'sync', 'dsync']) ?? '0';
  return {
    ...pattern.options,
    ...rateOf(job, pattern),
    queueDepth: queueDepthOf(job),
    threads: 1,
    direct,
    invalidate: !direct && job.flag('invalidate') !== false,
    flushAtEnd: writes && ['end_fsync', 'fsync_on_close', 'end_syncfs'].some((name) => job.flag(name)),
    poll: poll && direct,
    passthrough: engineOf(job) === 'io_uring_cmd',
    priority:
      job.has('prio') || job.number('prioclass')
        ? priorityOf(job, 'prioclass', 'prio', 'best-effort')
        : undefined,
    writeThrough: sync !== '0' && sync !== 'none',
    flushEvery: flushCounts.length > 0 ? Math.min(...flushCounts) : undefined,
    thinkTime,
    burst: thinkTime && job.number('thinktime_blocks'),
    ...dataOf(job, verify),
    verify,
    placement: placementOf(job),
  };
}
