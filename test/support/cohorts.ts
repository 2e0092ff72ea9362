// Results directories with invented figures, and the reports on them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bucketOf } from '../../src/model/results/histogram.js';
import { plainWorkload } from '../../src/model/workload/workload.js';
import { createReport } from '../../src/report/create.js';
import { RUN_FILE, testFileName } from '../../src/store/file-names.js';
import { scratchDirectory } from './scratch.js';

const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** A stream that only reads or only writes, each I/O in the same time. By default it holds its depth exactly. */
export function stream({
  name = 'main',
  iops = 10_000,
  seconds = 100,
  perSecond = Array(seconds).fill(iops),
  latencyMs = undefined,
  facts = {},
  ...settings
} = {}) {
  const workload = plainWorkload({
    writePercentage: 0,
    accessPattern: 'random',
    blockSizeBytes: 4096,
    queueDepth: 1,
    ...settings,
  });
  const ios = total(perSecond);
  const ns = latencyMs === undefined ? (1e9 * workload.queueDepth * perSecond.length) / ios : latencyMs * 1e6;
  const times = (factor) => perSecond.map((count) => count * factor);
  const result = {
    ios,
    bytes: ios * workload.blockSizeBytes,
    latency: { minNs: ns, maxNs: ns, sumNs: ios * ns, histogram: { buckets: [bucketOf(ns)], counts: [ios] } },
    series: {
      intervalSeconds: 1,
      ios: perSecond,
      bytes: times(workload.blockSizeBytes),
      latencySumNs: times(ns),
    },
  };
  const direction = workload.writePercentage === 100 ? 'write' : 'read';
  return { name, workload, seconds: perSecond.length, [direction]: result, ...facts };
}

/** A finished test. `load` is one stream's settings, or a list of them. */
export function measured(description, load = {}, facts = {}) {
  const streams = [load].flat().map((settings) => stream(settings));
  return { formatVersion: 1, description, status: 'complete', streams, warnings: [], ...facts };
}

/** Readings before and after a test, of counters that moved by so many units. */
export function counters({ host, nand = undefined, unitBytes = 512, before = {}, after = {}, ...health }) {
  const counter = (moved) =>
    moved === undefined ? undefined : { count: String(1e9 + moved), unitBytes, source: 'log' };
  const reading = (share, own) => ({
    health: {
      collector: 'nvme',
      hostWritten: counter(share * host),
      nandWritten: counter(nand === undefined ? undefined : share * nand),
      ...health,
      ...own,
    },
  });
  return { before: reading(0, before), after: reading(1, after) };
}

/** Writes a results directory, and returns its path. */
export function drive(
  model,
  tests,
  { device = {}, directory = join(scratchDirectory(), 'run'), ...facts } = {},
) {
  mkdirSync(directory, { recursive: true });
  const run = {
    formatVersion: 1,
    testId: 'run-1',
    status: 'complete',
    host: {},
    device: { kind: 'disk', model, capacityBytes: 960e9, ...device },
    plannedTests: tests.length,
    warnings: [],
    ...facts,
  };
  writeFileSync(join(directory, RUN_FILE), JSON.stringify(run));
  for (const [index, test] of tests.entries()) {
    const path = join(directory, testFileName(index + 1, test.description));
    writeFileSync(path, JSON.stringify({ ...test, ordinal: index + 1 }));
  }
  return directory;
}

/** A drive with a test of each name, at these IOPS. */
export function driveAt(model, iopsByTest, facts = {}) {
  const tests = Object.entries(iopsByTest).map(([name, iops]) => measured(name, { iops }));
  return drive(model, tests, facts);
}

export function savedFile(name, content) {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, content);
  return path;
}

/** The outcome, with the JSON export as `tables` and the path of each other format asked for under `paths`. */
export async function report(inputs, { formats = [], ...options } = {}) {
  const directory = scratchDirectory();
  const paths = Object.fromEntries(
    ['json', ...formats].map((format) => [format, join(directory, `report.${format}`)]),
  );
  const outcome = await createReport({ inputs, outputs: Object.values(paths), ...options });
  const tables = JSON.parse(readFileSync(paths.json, 'utf8'));
  /** A column of Final Scores by drive, in the order of the ranking. */
  const scores = (column) =>
    Object.fromEntries(tables['Final Scores'].map((row) => [row['Display Name'], row[column]]));
  return { ...outcome, tables, rows: tables['Raw Data'], scores, paths };
}

const RATES = [1, 2, 4];

/** Three drives with every kind of chart: both sweeps, steady state, streams, and a load without and with placement. */
export function chartedCohort(models = ['Fast', 'Middling', 'Slow']) {
  return models.map((model, place) => {
    const speed = 10_000 / (place + 1);
    const logs = (placed) =>
      RATES.map((rate, index) => ({
        name: `log ${rate}`,
        iops: 1000 * rate,
        writePercentage: 100,
        placement: placed ? index + 1 : undefined,
      }));
    const host = 100 * 7000 * 8;
    const steadyState = {
      rule: 'snia',
      verdict: 'steady',
      seconds: 420,
      roundEndSeconds: [60, 120, 180, 240, 300, 360, 420],
      windowRounds: 5,
      streams: [
        { name: 'log 1', unit: 'IOPS', rounds: [3000, 2000, 1000, 1000, 1000, 1000, 1000], steady: true },
      ],
    };
    return drive(model, [
      ...[1, 4, 16].map((queueDepth) =>
        measured(`depth ${queueDepth}`, { queueDepth, iops: speed * Math.sqrt(queueDepth) }),
      ),
      measured('large', { blockSizeBytes: 65_536, iops: speed / 4 }),
      measured('logs', logs(false), { steadyState, counters: counters({ host, nand: (2 + place) * host }) }),
      measured('tagged logs', logs(true), {
        placement: { placed: true, mechanism: 'fdp' },
        counters: counters({ host, nand: host }),
      }),
    ]);
  });
}
