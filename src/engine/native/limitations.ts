import { formatBlockSize } from '../../model/units.js';
import type { Workload } from '../../model/workload/workload.js';
import type { EngineLimitations, WorkloadUse } from '../engine.js';
import { grainBytes } from '../requests/sizes.js';
import type { BackendTraits } from './platform.js';

/** Each is a JavaScript worker, with some 10 MB of memory and a tenth of a second to start. */
export const MAX_THREADS = 256;

export type Use = Omit<WorkloadUse, 'record'>;

function applying(rules: readonly (readonly [boolean, string])[]): string[] {
  return rules.filter(([applies]) => applies).map(([, text]) => text);
}

/** What no backend can do. */
export function workloadRefusals(workload: Workload, { replay }: Use): string[] {
  const { verify, threads = 1, queueDepth } = workload;
  return applying([
    [
      threads > queueDepth,
      `${threads} threads cannot share a queue depth of ${queueDepth}; use at most ${queueDepth}`,
    ],
    [verify && replay, 'verify cannot check a replay; remove it'],
    [
      verify && !replay && workload.writePercentage === 0,
      'verify checks what its own stream writes, and this one writes nothing; give it some writes, or remove verify',
    ],
    [
      verify && workload.dedupePercentage > 0,
      'verify makes every block unique, which dedupePercentage forbids; remove one of them',
    ],
    [
      verify && grainBytes(workload) % 512 !== 0,
      `verify needs sizes and offsets in multiples of 512 bytes, not of ${formatBlockSize(grainBytes(workload))}`,
    ],
  ]);
}

export function backendLimitations(
  backend: BackendTraits,
  workload: Workload,
  { kind, replay, loadDepth = workload.queueDepth }: Use,
): EngineLimitations {
  const { queueDepth, threads, think, flushEveryWrites } = workload;
  const { name, synchronous } = backend;
  const perThread = threads !== undefined || think !== undefined || flushEveryWrites !== undefined;
  return {
    refusals: applying([
      [
        synchronous && !replay && loadDepth > MAX_THREADS,
        `the ${name} backend needs a thread for each I/O in flight and runs at most ${MAX_THREADS}, not ${loadDepth}; lower queueDepth${loadDepth > queueDepth ? ', which adds up over the streams' : ''}`,
      ],
      [
        workload.trimPercentage > 0 && !backend.canTrim(kind),
        `the ${name} backend cannot trim this target; ${synchronous ? 'remove the trims' : 'use --io-backend sync'}`,
      ],
    ]),
    differences: applying([
      [
        synchronous && replay && queueDepth > 1,
        `the ${name} backend replays one I/O at a time, to keep their order`,
      ],
      [
        synchronous && perThread && queueDepth > (threads ?? 1),
        `the ${name} backend runs ${queueDepth} threads, one for each I/O in flight, and each thinks and flushes on its own`,
      ],
      [
        backend.blocksOnFlush === true && flushEveryWrites !== undefined && queueDepth > (threads ?? 1),
        `on the ${name} backend a flush holds up its thread, and adds to the latency of the I/Os in flight beside it`,
      ],
      [
        !backend.queuesBufferedIo && !workload.direct && queueDepth > (threads ?? 1),
        `the ${name} backend does buffered I/O one at a time in each thread, whatever the depth`,
      ],
    ]),
  };
}
