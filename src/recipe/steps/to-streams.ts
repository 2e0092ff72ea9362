import type { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { Problems } from '../../model/problems.js';
import { formatBytes, GIB } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import { bufferBytes } from '../../model/workload/shape.js';
import type { Stream } from '../../model/workload/workload.js';
import type { preconditionOptions } from '../options/step-options.js';
import { type CheckedWorkload, toWorkload } from './to-workload.js';

type CheckedLoad = CheckedWorkload & Pick<z.output<typeof preconditionOptions>, 'streams'>;

export function checkStreams(streams: Stream[]): Stream[] {
  if (streams.length > BOUNDS.streams) {
    throw new InputError(`${streams.length} streams are over the limit of ${BOUNDS.streams}. Use fewer.`);
  }
  const seen = new Set<string>();
  for (const { name } of streams) {
    if (name.trim().toLowerCase() === 'total') {
      throw new InputError(
        `a stream cannot be named "${name}", which is the row of all streams together. Rename it.`,
      );
    }
    if (seen.has(name)) throw new InputError(`two streams are named "${name}". Rename one, or use count.`);
    seen.add(name);
  }
  // A larger I/O is issued in pieces, through one buffer.
  const inFlight = streams.reduce(
    (sum, { workload }) => sum + workload.queueDepth * Math.min(GIB, bufferBytes(workload)),
    0,
  );
  if (inFlight > BOUNDS.inFlightBytes) {
    throw new InputError(
      `queueDepth x blockSize comes to ${formatBytes(inFlight)} in flight, over the limit of ${formatBytes(BOUNDS.inFlightBytes)}. Lower either.`,
    );
  }
  return streams;
}

/** Once one stream names its share, the target comes in one piece, and the others' equal shares are parts of it. */
function withShares(streams: Stream[]): Stream[] {
  if (streams.every(({ workload }) => workload.share === undefined)) return streams;
  return streams.map(({ name, workload }, index) => ({
    name,
    workload: { share: { number: index + 1, of: streams.length }, ...workload },
  }));
}

/** A plain test is one stream. With `streams`, the test's own workload options are their defaults. */
export function toStreams({ streams: listed, ...defaults }: CheckedLoad): Stream[] {
  const streams: Stream[] = [];
  const problems = new Problems();
  for (const [index, { name, count = 1, ...own }] of (listed ?? [{}]).entries()) {
    const label = name === undefined ? `streams[${index}]: ` : `stream "${name}": `;
    const workload = problems.attempt(
      () => toWorkload({ ...defaults, ...withoutUndefined(own) }),
      listed ? label : '',
    );
    if (!workload) continue;
    for (let copy = 1; copy <= count; copy++) {
      const numbered = name === undefined ? `stream ${streams.length + 1}` : `${name} ${copy}`;
      streams.push({ name: count === 1 && name !== undefined ? name : numbered, workload });
    }
  }
  problems.raise();
  return checkStreams(withShares(streams));
}
