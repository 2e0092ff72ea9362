import { setImmediate } from 'node:timers/promises';
import type { ActiveLoad, Engine, Load, Measurement, Phase, Progress } from '../engine/engine.js';
import { RunError } from '../model/errors.js';
import { deriveSeed } from '../model/workload/seed.js';
import type { VirtualClock } from './clock.js';
import type { Drive } from './drive.js';
import { FaultSchedule, simulatedFault } from './faults.js';
import { forecast } from './forecast.js';
import type { StagedFault } from './settings.js';
import { Traffic } from './traffic.js';

const GENERATOR = { name: 'simulator' };
/** How long, in real time, the simulation may keep Ctrl-C and the live view waiting. */
const BREATH_MS = 20;

interface Simulator {
  drive: Drive;
  clock: VirtualClock;
  faults: FaultSchedule;
  lastBreathMs: number;
}

class SimulatedLoad implements ActiveLoad {
  readonly #traffic: Traffic;
  #stopped = false;

  constructor(
    load: Load,
    private readonly simulator: Simulator,
    private readonly signal: AbortSignal,
  ) {
    this.#traffic = new Traffic(load, simulator.drive);
    simulator.clock.runningLoads++;
  }

  async hold(phase: Phase): Promise<Progress> {
    await this.#run(phase, false);
    return this.progress();
  }

  async measure(phase: Phase): Promise<Measurement> {
    const { lanes, nowNs: startNs } = this.#traffic;
    for (const lane of lanes) lane.beginMeasurement(lanes.length);
    await this.#run(phase, true);
    const { nowNs: endNs } = this.#traffic;
    // The streams that end with a flush go on alone, and the others' measurement is over.
    const streams = lanes.map((lane) =>
      lane.endWithFlush() ? undefined : lane.endMeasurement(startNs, endNs),
    );
    while (lanes.some((lane, index) => !streams[index] && !lane.done))
      await this.#advanceTo(this.#traffic.completions.nextNs);
    return {
      generator: GENERATOR,
      streams: lanes.map(
        (lane, index) => streams[index] ?? lane.endMeasurement(startNs, this.#traffic.nowNs),
      ),
      warnings: [],
    };
  }

  progress(): Progress {
    const { nowNs, lanes, done } = this.#traffic;
    return { seconds: nowNs / 1e9, jobs: lanes.map((lane) => lane.totals()), done };
  }

  async verifyWritten(): Promise<number[]> {
    await this.stop();
    return this.#traffic.lanes.map(({ verifier }) => verifier?.checkAll() ?? 0);
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    this.simulator.clock.runningLoads--;
    for (const { feed } of this.#traffic.lanes) await feed?.close();
  }

  async #run({ seconds, onTick }: Phase, measured: boolean): Promise<void> {
    const traffic = this.#traffic;
    const startNs = traffic.nowNs;
    let fault = this.simulator.faults.nextPhase(measured);
    for (let second = 1; second - 1 < seconds && !traffic.done && !this.#stopped; second++) {
      const endSeconds = Math.min(second, seconds);
      if (fault && fault.atSeconds < endSeconds) {
        await this.#advanceTo(startNs + fault.atSeconds * 1e9);
        this.#strike(fault.cause);
        fault = undefined;
      }
      await this.#advanceTo(startNs + endSeconds * 1e9);
      if (endSeconds < second || traffic.done) break;
      if (measured) for (const lane of traffic.lanes) lane.endSecond();
      if (onTick?.(this.progress()) === true) break;
    }
    this.signal.throwIfAborted();
  }

  async #advanceTo(endNs: number): Promise<void> {
    const { simulator } = this;
    if (performance.now() - simulator.lastBreathMs > BREATH_MS) {
      await setImmediate();
      simulator.lastBreathMs = performance.now();
    }
    this.signal.throwIfAborted();
    const startNs = this.#traffic.nowNs;
    await this.#traffic.runUntil(endNs);
    simulator.clock.advance((this.#traffic.nowNs - startNs) / 1e9);
    simulator.drive.passTime();
  }

  #strike(cause: StagedFault): void {
    const { lanes } = this.#traffic;
    if (cause === 'media-errors') {
      this.simulator.drive.counters.damageMedia();
      return;
    }
    if (cause.startsWith('verify-')) {
      // Damaged data is silent until a stream checks it.
      lanes
        .find(({ verifier, job }) => verifier && job.workload.writePercentage > 0)
        ?.verifier?.injectDamage(cause);
      return;
    }
    this.simulator.drive.vanished = cause === 'device-vanished';
    throw simulatedFault(cause, lanes[0]!.job.name, lanes[0]!.command.offsetBytes);
  }
}

function checkLoad({ jobs, placement }: Load, { settings, vanished }: Drive): void {
  if (vanished) throw simulatedFault('device-vanished');
  for (const { name, region, workload } of jobs) {
    if (
      region.offsetBytes + region.lengthBytes > settings.capacity ||
      workload.blockSizeBytes > region.lengthBytes
    )
      throw new RunError(`Stream "${name}" does not fit the simulated drive. Give it a larger capacity=.`);
    if (placement && (workload.placement ?? 0) > settings.streams)
      throw new RunError(
        `Stream "${name}" has a placement above the simulated drive's. Give it more streams=.`,
      );
  }
}

export function createSimulatedEngine(drive: Drive, clock: VirtualClock, seed: number): Engine {
  const simulator = { drive, clock, faults: new FaultSchedule(drive.settings), lastBreathMs: 0 };
  return {
    generator: GENERATOR,
    continuous: true,
    placementMechanisms: ['simulated'],
    limitations: () => ({ refusals: [], differences: [] }),
    forecast: (workloads, usedBytes) => forecast(workloads, usedBytes, drive.settings),
    async start(load, signal) {
      signal.throwIfAborted();
      checkLoad(load, drive);
      drive.passTime();
      drive.beginLoad(deriveSeed(seed, ...load.jobs.map((job) => job.seed)));
      return new SimulatedLoad(load, simulator, signal);
    },
  };
}
