import type { z } from 'zod';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { formatBytes } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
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
  const inFlight = streams.reduce(
    (sum, { workload }) => sum + workload.queueDepth * workload.blockSizeBytes,
    0,
  );
  if (inFlight > BOUNDS.inFlightBytes) {
    throw new InputError(
      `queueDepth x blockSize comes to ${formatBytes(inFlight)} in flight, over the limit of ${formatBytes(BOUNDS.inFlightBytes)}. Lower either.`,
    );
  }
  return streams;
}

/** A plain test is one stream. With `streams`, the test's own workload options are their defaults. */
export function toStreams({ streams: listed, ...defaults }: CheckedLoad): Stream[] {
  const streams: Stream[] = [];
  for (const [index, { name, count = 1, ...own }] of (listed ?? [{}]).entries()) {
    let workload;
    try {
      workload = toWorkload({ ...defaults, ...withoutUndefined(own) });
    } catch (error) {
      if (!listed || !(error instanceof InputError)) throw error;
      throw new InputError(
        `${name === undefined ? `streams[${index}]` : `stream "${name}"`}: ${error.message}`,
      );
    }
    for (let copy = 1; copy <= count; copy++) {
      const numbered = name === undefined ? `stream ${streams.length + 1}` : `${name} ${copy}`;
      streams.push({ name: count === 1 && name !== undefined ? name : numbered, workload });
    }
  }
  return checkStreams(streams);
}
