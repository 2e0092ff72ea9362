// Each steady-state rule against the long run, and the simulator against theory. The drives are simulated and seeded, so the errors
// are the same on every machine.
import { plainWorkload } from '../dist/src/model/workload/workload.js';
import { STEADY_RULES } from '../dist/src/model/results/steady-state.js';
import { age, settle } from '../dist/src/runner/prepare/steady/precondition.js';
import { openSimulator } from '../dist/src/sim/open.js';

const CAPACITY_BYTES = 2 ** 30;
const TEST_SECONDS = 1800;
/** Five minutes of random writes cover about 4% of the fresh drive, as on a real one of a few terabytes. */
const SLOW = 0.0008;
const FAST = 0.1;
const RANDOM_WRITES = { writePercentage: 100, accessPattern: 'random', blockSizeBytes: 4096, queueDepth: 32 };
const FILL = { ...RANDOM_WRITES, accessPattern: 'sequential', blockSizeBytes: 2 ** 17 };
const signal = new AbortController().signal;

/** The drive filled twice, and a load of `workload` for it. */
async function filled(options, workload) {
  const settings = { targetType: 'auto', purge: true, activeRangePercent: 100 };
  const { device, engine } = openSimulator(`sim:capacity=1G,${options}`, settings, 1);
  const [region] = (await device.layOut({ streams: 1, percentUsed: 100 })).regions;
  const loadOf = (given) => ({
    label: 'bench',
    jobs: [{ name: 'bench', region, seed: 1, workload: plainWorkload(given) }],
  });
  const fill = await engine.start(loadOf({ ...FILL, ioLimitBytes: 2 * CAPACITY_BYTES }), signal);
  await fill.hold({ seconds: Infinity });
  await fill.stop();
  return { device, engine, load: loadOf(workload) };
}

/** At `speed=1`, from the 12th capacity written to the 16th. */
async function longRun(options, workload) {
  const { device, engine, load } = await filled(options, workload);
  const active = await engine.start(load, signal);
  const cpuBefore = process.cpuUsage();
  const marks = [];
  for (const capacities of [12, 16]) {
    const onTick = ({ jobs }) => jobs[0].write.bytes >= capacities * CAPACITY_BYTES;
    const { seconds, jobs } = await active.hold({ seconds: Infinity, onTick });
    const { hostWritten, nandWritten } = await device.readHealth();
    marks.push({
      seconds,
      ios: jobs[0].read.ios + jobs[0].write.ios,
      host: hostWritten.count,
      nand: nandWritten.count,
    });
  }
  await active.stop();
  const growth = (key) => marks[1][key] - marks[0][key];
  const iosPerCpuSecond = marks[1].ios / (process.cpuUsage(cpuBefore).user / 1e6);
  return { iops: growth('ios') / growth('seconds'), waf: growth('nand') / growth('host'), iosPerCpuSecond };
}

async function reported(options, workload, rule) {
  const { engine, load } = await filled(options, workload);
  const request = { settings: { rule }, load, engine, signal, testSeconds: TEST_SECONDS, demoMode: false };
  const whole = { ...request, backgroundJobs: 0, onTick() {} };
  const { active, record } = await settle(whole, await age(whole));
  const [{ read, write }] = (await active.measure({ seconds: TEST_SECONDS })).streams;
  await active.stop();
  return { iops: ((read?.ios ?? 0) + write.ios) / TEST_SECONDS, record };
}

const signed = new Intl.NumberFormat('en', {
  signDisplay: 'exceptZero',
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
  useGrouping: false,
});
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printHead(title, ...cells) {
  console.log(`\n${title} (simulated)\n`);
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

async function printErrors(name, drives, workload, rule) {
  const cells = [];
  for (const [op, speed] of drives) {
    const key = JSON.stringify([op, workload]);
    if (!longRuns.has(key)) longRuns.set(key, await longRun(`op=${op}`, workload));
    const { iops, record } = await reported(`op=${op},speed=${speed}`, workload, rule);
    const error = 100 * (iops / (speed * longRuns.get(key).iops) - 1);
    const written = (record.bytesWritten / CAPACITY_BYTES).toFixed(2);
    const mark = record.verdict === 'steady' ? '' : ', not steady';
    cells.push(`${signed.format(error)}% (${written}${mark})`);
  }
  printRow(name, ...cells);
}

const longRuns = new Map();
const drives = [FAST, SLOW].flatMap((speed) => [0.07, 0.28].map((op) => [op, speed]));
printHead('Error in IOPS (capacities written first)', 'Rule', '7%', '28%', '7%, slow', '28%, slow');
for (const rule of STEADY_RULES) await printErrors(`\`${rule}\``, drives, RANDOM_WRITES, rule);

const zipf = { kind: 'zipf', theta: 1.2 };
const others = {
  'Depth 1': { queueDepth: 1 },
  '30% writes': { writePercentage: 30 },
  'Zipf 1.2': { distribution: { read: zipf, write: zipf, trim: zipf } },
};
printHead('The same for other workloads', 'Workload and rule', '7%, slow', '28%, slow');
for (const [name, change] of Object.entries(others)) {
  for (const rule of ['written', 'snia'])
    await printErrors(`${name}, \`${rule}\``, drives.slice(2), { ...RANDOM_WRITES, ...change }, rule);
}

printHead('Random 4 KiB writes', 'Over-provisioning', 'Write amplification', 'Million I/Os per CPU second');
for (const percent of [7, 10, 20, 28, 50]) {
  const { waf, iosPerCpuSecond } = await longRun(`op=${percent}%`, RANDOM_WRITES);
  printRow(`${percent}%`, waf.toFixed(3), (iosPerCpuSecond / 1e6).toFixed(1));
}
