import { formatBlockSize, formatBytes } from '../../model/units.js';
import { bufferBytes } from '../../model/workload/shape.js';
import type { Workload } from '../../model/workload/workload.js';
import type { EngineLimitations, WorkloadUse } from '../engine.js';
import { grainBytes } from '../requests/sizes.js';
import { MAX_BUFFER_BYTES } from './backend.js';
import type { BackendTraits } from './platform.js';
import { MAX_THREADS } from './thread-plan.js';

export interface Use extends Omit<WorkloadUse, 'record'> {
  /** The target, or a file on it, where that is known. */
  path?: string;
}

export function applying(rules: readonly (readonly [boolean, string])[]): string[] {
  return rules.filter(([applies]) => applies).map(([, text]) => text);
}

/** Undefined when the stream's completions can be polled for. */
export function whyNotPolled(
  backend: BackendTraits,
  workload: Workload,
  { replay, path }: Use,
): string | undefined {
  const { direct, trimPercentage, flushEveryWrites, flushAtEnd } = workload;
  if (!backend.whyNotPolled) return `the ${backend.name} backend cannot poll`;
  if (!direct) return 'only direct I/O can be polled';
  if (!backend.namespaceAt && (replay || trimPercentage > 0 || flushEveryWrites || flushAtEnd))
    return 'trims, flushes and replays are polled only with --io-backend nvme';
  return path === undefined ? undefined : backend.whyNotPolled(path);
}

function commandLimitations(
  backend: BackendTraits,
  workload: Workload,
  { kind, path }: Use,
): EngineLimitations {
  const namespace = path === undefined ? undefined : backend.namespaceAt?.(path);
  const maxBytes = typeof namespace === 'object' ? namespace.maxTransferBytes : Infinity;
  const refusal = [
    typeof namespace === 'string' && namespace,
    kind !== 'block' && 'it needs --raw-disk',
    !workload.direct && 'it has no page cache for direct: false',
  ].find((reason) => typeof reason === 'string');
  return {
    refusals: applying([[refusal !== undefined, `the nvme backend cannot run this: ${refusal}`]]),
    differences: applying([
      [
        bufferBytes(workload) > maxBytes,
        `the drive takes ${formatBlockSize(maxBytes)} in one command, so a larger I/O is sent as several, one after another`,
      ],
    ]),
  };
}

/** What no backend can do. */
export function workloadRefusals(
  workload: Workload,
  { replay, together = [workload] }: Use,
  memoryBytes: number,
): string[] {
  const { verify, threads = 1, queueDepth } = workload;
  const inFlightBytes = together.reduce(
    (sum, other) => sum + other.queueDepth * Math.min(MAX_BUFFER_BYTES, bufferBytes(other)),
    0,
  );
  return applying([
    [
      threads > queueDepth,
      `${threads} threads cannot share a queue depth of ${queueDepth}; use at most ${queueDepth}`,
    ],
    [
      inFlightBytes > memoryBytes,
      `its buffers need ${formatBytes(inFlightBytes)}, and this machine has ${formatBytes(memoryBytes)} of memory; lower queueDepth or blockSize`,
    ],
    [verify && bufferBytes(workload) > MAX_BUFFER_BYTES, 'verify needs blocks of at most 1G'],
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

export function backendLimitations(backend: BackendTraits, workload: Workload, use: Use): EngineLimitations {
  if (backend.namespaceAt) return commandLimitations(backend, workload, use);
  const { kind, replay, together = [workload] } = use;
  const loadDepth = together.reduce((sum, other) => sum + other.queueDepth, 0);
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
