import { execa } from 'execa';
import { median } from 'simple-statistics';
import { percentileNs } from '../dist/src/model/results/latency.js';
import { KIB } from '../dist/src/model/units.js';
import { FILE_BYTES, printRow, withLoad } from './engine-load.js';

const CASES = [
  { name: 'page cache, 4K read, depth 32', direct: false, write: false, kib: 4, depth: 32 },
  ...[1, 32].flatMap((depth) =>
    [4, 128].flatMap((kib) =>
      [false, true].map((write) => ({
        name: `direct, ${kib}K ${write ? 'write' : 'read'}, depth ${depth}`,
        direct: true,
        write,
        kib,
        depth,
      })),
    ),
  ),
];

async function runOurs({ direct, write, kib, depth }, { path, seconds }) {
  const workload = { direct, writePercentage: write ? 100 : 0, blockSizeBytes: kib * KIB, queueDepth: depth };
  const { streams } = await withLoad({ path, backend: 'io_uring', workload }, (load) =>
    load.measure({ seconds }),
  );
  const { ios, latency } = streams[0][write ? 'write' : 'read'];
  return { iops: ios / seconds, medianNs: percentileNs(latency, 50), cpu: streams[0].busiestThreadCpu };
}

async function fio(path, settings, env) {
  const common = { name: 'bench', filename: path.replaceAll(':', '\\:'), size: FILE_BYTES, invalidate: 0 };
  const flags = Object.entries({ ...common, ...settings }).map(([key, value]) => `--${key}=${value}`);
  const { stdout } = await execa('fio', ['--output-format=json', ...flags], { env });
  return JSON.parse(stdout.slice(stdout.indexOf('{'))).jobs[0];
}

async function runFio({ direct, write, kib, depth }, { path, seconds }, { tuned, hugePages }) {
  const tuning = {
    iodepth_batch_submit: depth,
    iodepth_batch_complete: depth,
    fixedbufs: 1,
    registerfiles: 1,
    norandommap: 1,
  };
  const settings = {
    ioengine: 'io_uring',
    rw: write ? 'randwrite' : 'randread',
    bs: `${kib}k`,
    iodepth: depth,
    direct: Number(direct),
    time_based: 1,
    runtime: `${Math.round(seconds * 1000)}ms`,
    // From submission to completion, as ours is. fio's default percentiles leave the submission out.
    ...(depth === 1 && { lat_percentiles: 1, clat_percentiles: 0 }),
    ...(tuned && { ...tuning, randrepeat: 0 }),
    // Makes the allocation large enough for glibc to put it on huge pages.
    ...(hugePages && { iomem_align: '4m' }),
  };
  const job = await fio(path, settings, hugePages && { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' });
  const { iops, lat_ns: latency } = job[write ? 'write' : 'read'];
  return { iops, medianNs: latency.percentile?.['50.000000'], cpu: (job.usr_cpu + job.sys_cpu) / 100 };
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

function report(name, runs, { rival, figure, atLeast, atMost = Infinity }) {
  const ratios = runs.map((run) => run.ours[figure] / run[rival][figure]);
  const middle = (pick) => median(runs.map(pick));
  const perCpu = (side) => side.iops / side.cpu;
  const met = median(ratios) >= atLeast && median(ratios) <= atMost;
  printRow(
    name,
    Math.round(middle((run) => run.ours[figure])),
    Math.round(middle((run) => run[rival][figure])),
    median(ratios).toFixed(2),
    `${Math.min(...ratios).toFixed(2)}-${Math.max(...ratios).toFixed(2)}`,
    figure === 'iops' ? middle((run) => perCpu(run.ours) / perCpu(run[rival])).toFixed(2) : '',
    atMost === Infinity ? `>= ${atLeast}` : `${atLeast}-${atMost}`,
    met ? 'met' : 'MISSED',
  );
  return met;
}

function rivalsOf({ name, direct, kib }) {
  return [
    { name, tuned: true, atLeast: direct ? 0.95 : 1.1 },
    !direct && { name: "  against fio's defaults", atLeast: 2.5 },
    // Our buffers are on huge pages, which speeds up blocks of many pages. This takes that advantage away.
    kib > 4 && { name: '  against fio on huge pages', tuned: true, hugePages: true, atLeast: 0.95 },
  ].filter(Boolean);
}

export async function compareWithFio(settings) {
  const { stdout: version } = await execa('fio', ['--version']);
  console.log(
    `\nIOPS against ${version}, tuned: medians of ${settings.pairs} pairs of ${settings.seconds} s`,
  );
  printRow('', 'ours', 'fio', 'ratio', 'range', 'per CPU', 'target');
  const verdicts = [];
  for (const item of CASES.filter(settings.wanted)) {
    const rivals = rivalsOf(item);
    const sides = {
      ours: () => runOurs(item, settings),
      ...Object.fromEntries(rivals.map((rival) => [rival.name, () => runFio(item, settings, rival)])),
    };
    const runs = await runPairs(sides, settings.pairs, () => setCache(item, settings));
    for (const { name, atLeast } of rivals) {
      verdicts.push(report(name, runs, { rival: name, figure: 'iops', atLeast }));
      if (item.depth > 1) continue;
      const latency = { rival: name, figure: 'medianNs', atLeast: 0.9, atMost: 1.1 };
      verdicts.push(report('    median latency, ns', runs, latency));
    }
  }
  return verdicts;
}
