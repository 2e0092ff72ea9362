import { formatBytes } from '../model/units.js';
import type { IoFeed, IoRecord } from '../model/workload/io-record.js';
import type { ReplayStep } from '../model/workload/steps.js';
import { plainWorkload, type Stream, type Workload } from '../model/workload/workload.js';
import type { Lane } from './lanes.js';
import { readTrace } from './read.js';
import { Shaping } from './shaping.js';
import { surveyTrace } from './survey.js';

export interface PreparedReplay {
  /** Each workload is the trace's own mix and largest size. `share` is from 0; streams may have the same one. */
  streams: (Stream & { share: number })[];
  shares: number;
  /** By the trace's clock; 0 where the drive alone sets the pace. */
  seconds: number;
  bytesWritten: number;
  /** Every trace file that is read. */
  files: string[];
  /** How the replay differs from the trace. `feeds` adds to it, for only then is it known what wraps. */
  notes: string[];
  /** `regionBytes` is by stream. A feed opens its files when it is first read. */
  feeds(regionBytes: readonly number[]): IoFeed[];
}

function workloadOf(lane: Lane, step: ReplayStep, shaping: Shaping): Workload {
  const { read, write, trim } = lane.tallies;
  const ios = Math.max(1, read.ios + write.ios + trim.ios);
  const writePercentage = (100 * write.ios) / ios;
  const largestBytes = Math.max(read.largestBytes, write.largestBytes, shaping.sectorBytes);
  return plainWorkload({
    writePercentage,
    // Subtracted, so that rounding cannot leave a trace without reads a sliver of them.
    trimPercentage: read.ios === 0 && trim.ios > 0 ? 100 - writePercentage : (100 * trim.ios) / ios,
    accessPattern: lane.sequentialIos > ios / 2 ? 'sequential' : 'random',
    blockSizeBytes: Math.min(largestBytes, shaping.maxTransferBytes),
    alignmentBytes: shaping.grainBytes,
    queueDepth: step.queueDepth,
    threads: 1,
    direct: step.direct,
    ...(lane.cpu !== undefined && { cpus: [lane.cpu] }),
  });
}

function nameOf({ devices, share, cpu }: Lane): string {
  const place = devices.size === 1 ? [...devices][0]! : `share ${share + 1}`;
  return cpu === undefined ? place : `${place} on CPU ${cpu}`;
}

/** Reads the trace once, to find its streams and any damage. Nothing of it stays in memory. */
export async function prepareReplay(step: ReplayStep, sectorBytes: number): Promise<PreparedReplay> {
  const shaping = new Shaping(step, sectorBytes);
  const { summary, lanes, notes } = await surveyTrace(step, shaping);
  const { all } = lanes;
  // A log without times, as version 2 mostly is, has no clock to fall behind.
  const keepTiming = !step.noStalls && summary.seconds > 0;
  // The next iteration begins one average gap after the last I/O.
  const periodNs = (summary.seconds * 1e9 * summary.ios) / Math.max(1, summary.ios - 1);

  // Each stream reads the files for itself, so that a slow one neither holds the others up nor fills the memory.
  async function* batchesOf(lane: Lane, regionBytes: number): AsyncGenerator<IoRecord[]> {
    for (let iteration = 0; iteration < step.iterations; iteration++) {
      for await (const events of readTrace(summary.files, summary.reading)) {
        const records: IoRecord[] = [];
        for (const event of events) {
          if (shaping.isSkipped(event.operation) || lanes.laneOf(event) !== lane) continue;
          shaping.place(
            records,
            event,
            Math.round((iteration * periodNs + event.timeNs) / step.speed),
            regionBytes,
          );
        }
        if (records.length > 0) yield records;
      }
    }
  }

  function feedOf(lane: Lane, regionBytes: number): IoFeed {
    const note = `${nameOf(lane)} reaches ${formatBytes(lane.reachBytes)} and its share is ${formatBytes(regionBytes)}: offsets wrap around, and an I/O longer than the share is cut to it. Give scale to keep their layout.`;
    if (lane.reachBytes > regionBytes && !notes.includes(note)) notes.push(note);
    return { batches: batchesOf(lane, regionBytes), keepTiming };
  }

  return {
    streams: all.map((lane) => ({
      name: nameOf(lane),
      workload: workloadOf(lane, step, shaping),
      share: lane.share,
    })),
    shares: Math.max(all.at(-1)!.share + 1, ...Object.values(step.deviceMap ?? {})),
    seconds: keepTiming ? ((step.iterations - 1) * (periodNs / 1e9) + summary.seconds) / step.speed : 0,
    bytesWritten: step.iterations * all.reduce((bytes, lane) => bytes + lane.tallies.write.bytes, 0),
    files: summary.files,
    notes,
    feeds: (regionBytes) => all.map((lane, index) => feedOf(lane, regionBytes[index]!)),
  };
}
