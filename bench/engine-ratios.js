import { execa } from 'execa';
import { mean, median, sampleStandardDeviation } from 'simple-statistics';
import { studentDeviations, Z_95 } from '../dist/src/analysis/figures/spread.js';
import { measureCeiling } from '../dist/src/engine/native/ceiling.js';
import { KIB } from '../dist/src/model/units.js';
import { FILE_BYTES, printRow, withLoad } from './engine-load.js';

const CASES = [
  { name: 'page cache, 4K read, depth 32', direct: false, write: false, kib: 4, depth: 32 },
  ...[1, 32, 128].flatMap((depth) =>
    [false, true].map((write) => ({
      name: `direct, 4K ${write ? 'write' : 'read'}, depth ${depth}`,
      ...{ direct: true, write, kib: 4, depth },
    })),
  ),
  ...[false, true].map((write) => ({
    name: `direct, 128K ${write ? 'write' : 'read'}, depth 32`,
    ...{ direct: true, write, kib: 128, depth: 32 },
  })),
];

/** Judged by their mean latency, in ns. */
const PACED = [
  { name: 'latency at 200 IOPS, 4K read, depth 1', write: false, kib: 4, depth: 1, iops: 200 },
  { name: 'latency at 5000 IOPS, 4K read, depth 8', write: false, kib: 4, depth: 8, iops: 5000 },
  { name: 'latency at 1000 IOPS, 64K write, depth 4', write: true, kib: 64, depth: 4, iops: 1000 },
].map((item) => ({ ...item, direct: true }));

/** fio's null engine never enters the kernel. Nor does our ceiling on a backend that has no request that does nothing. */
const CEILINGS = [
  { name: "ceiling, no-op requests, against fio's null", backend: 'io_uring' },
  { name: "ceiling, no kernel, against fio's null", backend: 'aio' },
];

async function runOurs({ direct, write, kib, depth, iops: paced }, { path, seconds }) {
  const workload = { direct, writePercentage: write ? 100 : 0, blockSizeBytes: kib * KIB, queueDepth: depth };
  if (paced) workload.rateLimit = { unit: 'ios', perSecond: paced };
  const { streams } = await withLoad({ path, backend: 'io_uring', workload }, (load) =>
    load.measure({ seconds }),
  );
  const { ios, latency } = streams[0][write ? 'write' : 'read'];
  const iops = ios / seconds;
  return { iops, perCpuSecond: iops / streams[0].busiestThreadCpu, latencyNs: latency.sumNs / ios };
}

async function fio(path, settings, env) {
  const common = { name: 'bench', filename: path.replaceAll(':', '\\:'), size: FILE_BYTES, invalidate: 0 };
  const flags = Object.entries({ ...common, ...settings }).map(([key, value]) => `--${key}=${value}`);
  const { stdout } = await execa('fio', ['--output-format=json', ...flags], { env });
  return JSON.parse(stdout.slice(stdout.indexOf('{'))).jobs[0];
}

const timed = (seconds) => ({
  time_based: 1,
  runtime: `${Math.round(seconds * 1000)}ms`,
  norandommap: 1,
  randrepeat: 0,
});

/** Tuned, and holding its depth as we do: whatever has completed is replaced at once. */
async function runFio({ direct, write, kib, depth, iops: paced }, { path, seconds }) {
  const settings = {
    ...{ ioengine: 'io_uring', fixedbufs: 1, registerfiles: 1, direct: Number(direct), ...timed(seconds) },
    ...{ rw: write ? 'randwrite' : 'randread', bs: `${kib}k`, iodepth: depth },
    ...(paced
      ? { rate_iops: paced }
      : { iodepth_batch_submit: depth, iodepth_batch_complete_min: 1, iodepth_batch_complete_max: depth }),
    // Our buffers are on huge pages. This makes fio's allocation large enough for glibc to put it there too.
    iomem_align: '4m',
  };
  const job = await fio(path, settings, { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' });
  const { iops, lat_ns: latency } = job[write ? 'write' : 'read'];
  return { iops, perCpuSecond: (100 * iops) / (job.usr_cpu + job.sys_cpu), latencyNs: latency.mean };
}

async function runNullFio({ path, seconds }) {
  const job = await fio(path, { ioengine: 'null', rw: 'randread', bs: '4k', ...timed(seconds) });
  return { iops: job.read.iops };
}

/** Direct I/O is slower on a file that has pages in the cache, and some systems drop cached pages as they age. */
function setCache({ direct }, { path }) {
  return fio(path, { rw: 'read', bs: '1m', ...(direct && { invalidate: 1, direct: 1, io_size: '1m' }) });
}

/** The sides take turns at going first, so that a drift of the machine favours neither. */
async function runPairs(sides, pairs, prepare) {
  const runs = [];
  for (let pair = 0; pair < pairs; pair++) {
    const entries = Object.entries(sides);
    const run = {};
    for (const [name, side] of pair % 2 ? entries.toReversed() : entries) {
      await prepare();
      run[name] = await side();
    }
    runs.push(run);
  }
  return runs;
}

/** With `measurably`, only an interval that lies wholly below the target misses it. */
function report(name, runs, figure, { atLeast, atMost = Infinity, measurably }) {
  const logs = runs.map(({ ours, fio: theirs }) => Math.log(ours[figure] / theirs[figure]));
  const margin =
    (studentDeviations(Z_95, logs.length - 1) * sampleStandardDeviation(logs)) / Math.sqrt(logs.length);
  const [low, ratio, high] = [-margin, 0, margin].map((offset) => Math.exp(mean(logs) + offset));
  const met = (measurably ? high : ratio) >= atLeast && ratio <= atMost;
  const [ours, theirs] = ['ours', 'fio'].map((side) =>
    Math.round(median(runs.map((run) => run[side][figure]))),
  );
  const band = atMost < Infinity ? `${atLeast}-${atMost}` : `>= ${atLeast}`;
  const target = measurably ? `not < ${atLeast}` : band;
  printRow(
    name,
    ours,
    theirs,
    ratio.toFixed(2),
    `${low.toFixed(2)}-${high.toFixed(2)}`,
    target,
    met ? 'met' : 'MISSED',
  );
  return met;
}

export async function compareWithFio(settings) {
  const { pairs, seconds, wanted } = settings;
  const { stdout: version } = await execa('fio', ['--version']);
  console.log(`\nIOPS against ${version}: geometric means of ${pairs} pairs of ${seconds} s`);
  printRow('', 'ours', 'fio', 'ratio', '95%', 'target');
  const verdicts = [];
  for (const ceiling of CEILINGS.filter(wanted)) {
    const ours = async () => ({ iops: (await measureCeiling(seconds, ceiling.backend)).iopsPerThread });
    const runs = await runPairs({ ours, fio: () => runNullFio(settings) }, pairs, () => undefined);
    verdicts.push(report(ceiling.name, runs, 'iops', { atLeast: 1.25 }));
  }
  for (const item of [...CASES, ...PACED].filter(wanted)) {
    const sides = { ours: () => runOurs(item, settings), fio: () => runFio(item, settings) };
    const runs = await runPairs(sides, pairs, () => setCache(item, settings));
    if (item.iops) {
      verdicts.push(report(item.name, runs, 'latencyNs', { atLeast: 0.85, atMost: 1.15 }));
      continue;
    }
    const target = item.depth === 1 ? { atLeast: 0.98 } : { atLeast: 1, measurably: true };
    verdicts.push(report(item.name, runs, 'iops', target));
    if (item.depth > 1) verdicts.push(report('  per CPU second', runs, 'perCpuSecond', target));
  }
  return verdicts;
}
