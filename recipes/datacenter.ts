// In the manner of Meta's and OCP's suites. The rates and limits are the targets that facebookincubator/FioSynth
// publishes, in units that are inferred. The sizes and bursts are our own, so a pass here is no pass of theirs.
import { recipe } from 'drivescore';
import { timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const MIB = 2 ** 20;
/** `rates` are MiB/s per TB of reads, writes and trims. The others are ms at 99%, 99.99% and the slowest I/O. */
const LOADS = [
  { name: 'Small reads', sizes: '4K', rates: [68, 93, 156], readMs: [1.5, 2.5, 10], writeMs: [10, 20] },
  {
    name: 'Key-value store',
    sizes: '4K/8:8K/68:16K/12:128K/12',
    rates: [210, 101, 22],
    readMs: [1.5, 2.5, 15],
    writeMs: [8, 20],
  },
  { name: 'Cache', sizes: '4K/50:16K/25:64K/25', rates: [164, 96, 0], readMs: [1, 2, 20], writeMs: [15, 30] },
] as const;
/** A burst each second or so. The pause is this share of its period, which leaves the rest for the burst itself. */
const PAUSE_SHARE = 0.8;

function bursts(bytesPerSecond: number, blockSize: number) {
  const burst = Math.ceil(bytesPerSecond / blockSize);
  return { blockSize, burst, thinkTime: (PAUSE_SHARE * burst * blockSize) / bytesPerSecond, threads: 1 };
}

export default recipe(
  async ({ test, target, options }) => {
    // Below a gigabyte, there would be too few I/Os to see.
    const terabytes = Math.max(1e9, target.capacityBytes) / 1e12;
    for (const { name, sizes, rates, readMs, writeMs } of LOADS) {
      const [reads, writes, trims] = rates.map((rate) => rate * MIB * terabytes) as [number, number, number];
      const limits = {
        'MB/sec Write': { min: writes / 1e6 },
        'p99 read': { max: readMs[0] },
        'p99.99 read': { max: readMs[1] },
        'Max Latency Read': { max: readMs[2] },
        'p99.99 write': { max: writeMs[0] },
        'Max Latency Write': { max: writeMs[1] },
      };
      await test({
        description: name,
        ...{ accessPattern: 'random', share: 'all', writePercentage: 0, runTime: timeOn(target, '1h', '4h') },
        fitted: ['burst'],
        streams: [
          { name: 'reader', blockSize: sizes, queueDepth: 20, rateLimit: `${Math.round(reads)}B/s` },
          { name: 'writer', writePercentage: 100, queueDepth: 2, ...bursts(writes, MIB / 8) },
          ...(trims > 0
            ? [{ name: 'trimmer', trimPercentage: 100, queueDepth: 1, ...bursts(trims, 2 * MIB) }]
            : []),
        ],
        // A rehearsal of a few seconds cannot meet or miss them.
        limits: options.demoMode ? undefined : limits,
        answer: {
          question: 'Tail latency beside bursts of writes and trims',
          figures: [
            'p99.99 read',
            'p99 read',
            'Max Latency Read',
            'p99.99 write',
            'MB/sec Read',
            'MB/sec Write',
          ],
        },
      });
    }
  },
  {
    question: QUESTIONS.latency,
    purpose: 'Paced readers beside bursty writers and trimmers, scaled by capacity, with tail limits',
  },
);
