// Each case runs in a process of its own under V8's --trace-gc, which reports the collections of every thread.
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { MIB } from '../dist/src/model/units.js';
import { parseBlockSize, parseDistribution } from '../dist/src/model/workload/spelling.js';
import { FILE_BYTES, printRow } from './engine-load.js';

const CACHED = { direct: false, queueDepth: 32 };
const MIXED = { writePercentage: 30, queueDepth: 32 };
const CASES = [
  { name: 'the ceiling', costless: true, workload: { queueDepth: 128 } },
  { name: 'io_uring, page cache', backend: 'io_uring', workload: CACHED },
  { name: 'io_uring, direct, 30% writes', backend: 'io_uring', workload: MIXED },
  { name: 'aio, direct, 30% writes', backend: 'aio', workload: MIXED },
  { name: 'sync, direct, 30% writes, 2 threads', backend: 'sync', workload: { ...MIXED, queueDepth: 2 } },
  {
    name: 'zipf and a size split, page cache',
    workload: {
      ...CACHED,
      distribution: parseDistribution('zipf:1.2'),
      ...parseBlockSize('4K/80:16K/20'),
      alignmentBytes: 4096,
    },
  },
  { name: 'verify, 2 threads', workload: { ...MIXED, verify: true, threads: 2 } },
  {
    name: 'Poisson arrivals',
    workload: { ...MIXED, rateLimit: { unit: 'ios', perSecond: 2000 }, arrivals: 'poisson' },
  },
];
const SHARE_BYTES = FILE_BYTES / CASES.length;
const MEMORY_TOLERANCE = 0.02;

/** The threads that collected garbage in this part of the trace, once for each collection. */
function collectors(trace) {
  return [...trace.matchAll(/^\[\d+:(0x[\da-f]+)\].* ms: (?:Scavenge|Mark-|Minor)/gm)].map(
    ([, isolate]) => isolate,
  );
}

async function soakOne(item, index, { path, soakSeconds }) {
  const load = { ...item, path, offsetBytes: index * SHARE_BYTES, lengthBytes: SHARE_BYTES };
  const child = fileURLToPath(new URL('engine-soak-child.js', import.meta.url));
  const { stdout } = await execa(process.execPath, [
    '--trace-gc',
    '--expose-gc',
    child,
    JSON.stringify(load),
    String(soakSeconds),
  ]);
  const [before, during, after] = stdout.split('---\n');
  const [mainThread, ...others] = collectors(before);
  // Each I/O thread collects once before it begins.
  if (others.every((isolate) => isolate === mainThread)) throw new Error('The trace shows no I/O thread.');
  const collections = collectors(during).filter((isolate) => isolate !== mainThread).length;
  return { collections, ...JSON.parse(/^\{.*/m.exec(after)[0]) };
}

export async function soak(settings) {
  const cases = CASES.filter(settings.wanted);
  const { soakSeconds } = settings;
  console.log(`\nCollections in I/O threads and resident MiB, all cases side by side for ${soakSeconds} s`);
  printRow('', 'I/Os', 'collections', `at ${Math.ceil(soakSeconds / 10)} s`, `at ${soakSeconds} s`);
  const results = await Promise.all(cases.map((item, index) => soakOne(item, index, settings)));
  return results.map(({ ios, collections, earlyBytes, lateBytes }, index) => {
    const met = collections === 0 && lateBytes <= earlyBytes * (1 + MEMORY_TOLERANCE);
    const memory = [earlyBytes, lateBytes].map((bytes) => (bytes / MIB).toFixed(1));
    printRow(cases[index].name, ios, collections, ...memory, met ? 'met' : 'MISSED');
    return met;
  });
}
