// What a workbook costs in CPU time and memory, for a cohort and for ten times its drives.
// Usage: node bench/report.js [DIRECTORY]. DIRECTORY holds one results directory for each drive;
// without it, a cohort of 24 drives x 218 tests with invented figures is generated.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaNode } from 'execa';
import { bucketOf } from '../dist/src/model/results/histogram.js';
import { plainWorkload } from '../dist/src/model/workload/workload.js';
import { RUN_FILE, testFileName } from '../dist/src/store/file-names.js';

const [DRIVES, TESTS, SECONDS, BUCKETS] = [24, 218, 60, 400];
const BUDGET = { cpuSeconds: 6, megabytes: 500, tenfoldRatio: 12, tenfoldMegabytes: 2000 };

let state = 1;
const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;

function direction(iops, blockSizeBytes, latencyNs) {
  const ios = Array.from({ length: SECONDS }, () => Math.round(iops * (0.9 + 0.2 * random())));
  const total = ios.reduce((sum, count) => sum + count);
  const buckets = Array.from({ length: BUCKETS }, (_, index) => bucketOf(latencyNs / 2) + index);
  const counts = buckets.map((_, index) => Math.ceil(total * 0.02 * 0.98 ** index));
  const times = (factor) => ios.map((count) => Math.round(count * factor));
  return {
    ios: total,
    bytes: total * blockSizeBytes,
    latency: {
      minNs: latencyNs / 2,
      maxNs: 5 * latencyNs,
      sumNs: total * latencyNs,
      histogram: { buckets, counts },
    },
    series: { intervalSeconds: 1, ios, bytes: times(blockSizeBytes), latencySumNs: times(latencyNs) },
  };
}

function inventedTest(index, speed) {
  const workload = plainWorkload({
    writePercentage: [0, 30, 100][index % 3],
    accessPattern: ['random', 'sequential'][Math.floor(index / 3) % 2],
    queueDepth: 4 ** (Math.floor(index / 6) % 5),
    blockSizeBytes: 4096 * 2 ** Math.floor(index / 30),
  });
  const { writePercentage, queueDepth, blockSizeBytes } = workload;
  const latencyNs = ((80_000 + blockSizeBytes) * Math.sqrt(queueDepth) * (1 + random())) / speed;
  const part = (percent) =>
    percent > 0 ? direction((queueDepth * 1e7 * percent) / latencyNs, blockSizeBytes, latencyNs) : undefined;
  const stream = {
    name: 'main',
    workload,
    seconds: SECONDS,
    read: part(100 - writePercentage),
    write: part(writePercentage),
  };
  const [ordinal, description] = [index + 1, `Test ${index + 1}`];
  return { formatVersion: 1, ordinal, description, status: 'complete', streams: [stream], warnings: [] };
}

function generateCohort(cohort) {
  for (let drive = 1; drive <= DRIVES; drive++) {
    const directory = join(cohort, `drive-${drive}`);
    mkdirSync(directory, { recursive: true });
    const device = { kind: 'simulated', model: `Invented ${drive}`, capacityBytes: 1e12 };
    const run = {
      formatVersion: 1,
      testId: `drive-${drive}`,
      status: 'complete',
      host: {},
      device,
      warnings: [],
    };
    writeFileSync(join(directory, RUN_FILE), JSON.stringify(run));
    const speed = 0.5 + random();
    for (let index = 0; index < TESTS; index++) {
      const test = inventedTest(index, speed);
      writeFileSync(join(directory, testFileName(test.ordinal, test.description)), JSON.stringify(test));
    }
  }
}

/** The whole command, in a process of its own that states its usage as it exits. */
async function measure(inputs, output) {
  const hook = "process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))";
  const { stderr } = await execaNode(
    new URL('../bin/drivescore.js', import.meta.url),
    ['report', ...inputs, '-o', output],
    {
      nodeOptions: ['--import', `data:text/javascript,${hook}`],
    },
  );
  const usage = JSON.parse(stderr.split('\n').at(-1));
  return {
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

function judge(label, value, most) {
  if (value > most) process.exitCode = 1;
  console.log(
    `${label.padEnd(38)}${value.toFixed(1).padStart(8)}   at most ${most}${value > most ? '   MISSED' : ''}`,
  );
}

const scratch = mkdtempSync(join(tmpdir(), 'drivescore-bench-'));
try {
  const cohort = process.argv[2] ?? join(scratch, 'cohort');
  if (process.argv[2] === undefined) generateCohort(cohort);
  const drives = readdirSync(cohort).filter((name) => statSync(join(cohort, name)).isDirectory()).length;
  const plain = await measure([cohort], join(scratch, 'plain.xlsx'));
  judge(`${drives} drives: CPU seconds`, plain.cpuSeconds, BUDGET.cpuSeconds);
  judge(`${drives} drives: peak MB`, plain.megabytes, BUDGET.megabytes);

  const copies = Array.from({ length: 10 }, (_, index) => join(scratch, `copy-${index}`));
  for (const copy of copies) cpSync(cohort, copy, { recursive: true });
  const tenfold = await measure(copies, join(scratch, 'tenfold.xlsx'));
  judge(
    `${10 * drives} drives: times the CPU seconds`,
    tenfold.cpuSeconds / plain.cpuSeconds,
    BUDGET.tenfoldRatio,
  );
  judge(`${10 * drives} drives: peak MB`, tenfold.megabytes, BUDGET.tenfoldMegabytes);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
