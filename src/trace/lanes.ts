// Which stream of a replay each traced I/O goes to.
import { InputError } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import type { ReplayStep } from '../model/workload/steps.js';
import type { TraceEvent } from '../model/workload/trace-event.js';
import { emptyTallies, type Tallies } from './summary.js';

/** The I/Os of one share, and with `cpus` of one CPU: one stream. */
export interface Lane {
  /** From 0. */
  share: number;
  cpu: number | undefined;
  devices: Set<string>;
  tallies: Tallies;
  reachBytes: number;
  sequentialIos: number;
  lastEndBytes: number;
}

export class Lanes {
  readonly #shares: Map<string, number>;
  readonly #lanes = new Map<number, Lane>();

  constructor(private readonly step: ReplayStep) {
    this.#shares = new Map(
      Object.entries(step.deviceMap ?? {}).map(([device, share]) => [device, share - 1]),
    );
  }

  /** By share, then by CPU. */
  get all(): Lane[] {
    return [...this.#lanes].sort(([a], [b]) => a - b).map(([, lane]) => lane);
  }

  /** Undefined for a device that `deviceMap` leaves out. Without a map, a new device gets the next share. */
  laneOf({ device, cpu }: TraceEvent): Lane | undefined {
    const { deviceMap, cpus } = this.step;
    if (!deviceMap && !this.#shares.has(device)) this.#shares.set(device, this.#shares.size);
    const share = this.#shares.get(device);
    if (share === undefined) return undefined;
    const cpuCount = cpus?.length ?? 1;
    const key = share * cpuCount + (cpu % cpuCount);
    return this.#lanes.get(key) ?? this.#addLane(key, share, cpus?.[cpu % cpuCount]);
  }

  #addLane(key: number, share: number, cpu: number | undefined): Lane {
    if (this.#lanes.size >= BOUNDS.streams) {
      throw new InputError(
        `the trace needs over ${BOUNDS.streams} streams. Put several of its devices on one share with deviceMap, or give fewer cpus.`,
      );
    }
    const lane = {
      share,
      cpu,
      devices: new Set<string>(),
      tallies: emptyTallies(),
      reachBytes: 0,
      sequentialIos: 0,
      lastEndBytes: 0,
    };
    this.#lanes.set(key, lane);
    return lane;
  }
}
