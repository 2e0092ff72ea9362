// Runs turkey with both preparations, and holds fast to strict and each run to its plan.
//   node bench/steady-turkey.js [COLLECTOR...]
import { plan } from '../dist/src/index.js';
import { COLLECTORS, errorOf, longRunTests, measure, printHead, printRow } from './steady-support.js';

// A drive that turns over like one of 15.36 TB, at a 128th of 256 GiB. Every time is a 30th of the recipe's.
const CAPACITY_BYTES = 2 ** 31;
const DRIVE = `capacity=2G,read=110MB/s,write=70MB/s,iops=16000,speed=${30 / 128}`;
const TIMES = { testTimeOverride: 120, warmupTimeOverride: 10, steadyRoundTime: 2 };
const [NEAR_PERCENT, FAR_PERCENT, LEAST_NEAR_SHARE, MOST_PLAN_ERROR] = [3, 5, 0.95, 0.2];

async function runTurkey(target, preparation) {
  const options = { ...TIMES, target, preparation };
  const planned = await plan({ ...options, recipe: 'turkey' });
  const tests = await measure('turkey', options);
  // The simulated clock, as the last test read it.
  const seconds = Math.max(...[...tests.values()].map(({ counters }) => counters?.after.atSeconds ?? 0));
  return { tests, seconds, planError: seconds / planned.seconds - 1 };
}

/** Why a cell's two results may be far apart, or undefined. */
async function excuseFor(target, strict, fast) {
  if (strict.doubted || fast.doubted) return 'warned';
  if (fast.background) return undefined;
  const { accessPattern, writePercentage, blockSizeBytes, queueDepth, writeThrough } =
    fast.streams[0].workload;
  const load = { accessPattern, writePercentage, blockSize: blockSizeBytes, queueDepth, writeThrough };
  const [aged, long] = longRunTests('cell', load, CAPACITY_BYTES, [10, 10]);
  const reference = (await measure([{ ...aged, initialize: true }, long], { target })).get('cell long');
  const [ofStrict, ofFast] = [strict, fast].map((test) => errorOf(test, reference));
  console.error(`  from the long run: strict ${ofStrict.toFixed(1)}%, fast ${ofFast.toFixed(1)}%`);
  return ofStrict > ofFast ? 'strict' : undefined;
}

const percent = (share) => `${share > 0 ? '+' : ''}${(100 * share).toFixed(0)}%`;

printHead(
  'Drive (simulated)',
  'Within 3%',
  'Over 5%',
  'Of those, strict is off or warned',
  'Fast cells warned',
  'Fast time',
  'Against plan: fast, strict',
);
for (const collector of process.argv.length > 2 ? process.argv.slice(2) : COLLECTORS) {
  for (const op of [0.07, 0.28]) {
    const target = `sim:${DRIVE},op=${op},collector=${collector}`;
    const [strict, fast] = [await runTurkey(target, 'strict'), await runTurkey(target, 'fast')];
    let [near, far, excused] = [0, 0, 0];
    for (const [name, test] of fast.tests) {
      const error = errorOf(test, strict.tests.get(name));
      if (error <= NEAR_PERCENT) near++;
      else console.error(`${collector} ${op} ${name}: ${error.toFixed(1)}% apart`);
      if (error <= FAR_PERCENT) continue;
      far++;
      if (await excuseFor(target, strict.tests.get(name), test)) excused++;
    }
    const { size } = fast.tests;
    const warned = [...fast.tests.values()].filter(({ doubted }) => doubted).length;
    const time = `${((100 * fast.seconds) / strict.seconds).toFixed(0)}%`;
    const plans = [fast, strict].map(({ planError }) => percent(planError)).join(', ');
    printRow(
      `${collector}, ${Math.round(100 * op)}%`,
      `${near} of ${size}`,
      far,
      excused,
      warned,
      time,
      plans,
    );
    if (near < LEAST_NEAR_SHARE * size || excused < far || Math.abs(fast.planError) > MOST_PLAN_ERROR)
      process.exitCode = 1;
  }
}
