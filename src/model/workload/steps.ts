import type { Answer } from '../results/answer.js';
import type { Limits } from '../results/results.js';
import type { PreparationMethod, SteadySettings } from '../results/steady-state.js';
import type { IoOperation } from './io-record.js';
import type { Stream } from './workload.js';

/** How the target is brought into shape for a test. Where a switch is absent, the kind of target decides. */
export interface Preparation {
  preparation?: PreparationMethod;
  purge?: boolean;
  initialize?: boolean;
  precondition?: boolean;
  percentUsed: number;
  steadyState?: Partial<SteadySettings>;
}

export interface Reported {
  description: string;
  limits?: Limits;
  discardResults: boolean;
  answer?: Answer;
  /** Stored settings that were fitted to the drive. */
  fitted?: string[];
}

export interface TestStep extends Preparation, Reported {
  kind: 'test';
  streams: Stream[];
  warmupSeconds: number;
  /** Absent when every stream ends by its `ioLimitBytes`. */
  runSeconds?: number;
  /** Ends the measurement before `runSeconds`. */
  endEarly?: { capacitiesWritten?: number; whenSteady: boolean };
  latencyTarget?: { percent: number; maxLatencyNs: number; probeSeconds: number };
  recordTrace: boolean;
  /** How many places after its turn it stands in reports, when its matrix runs in another order. */
  laterBy?: number;
}

export interface RoundCell extends Reported {
  streams: Stream[];
  /** The figure that must be steady, if this cell is tracked. */
  track?: 'IOPS' | 'MB/s' | 'ms';
}

/** SNIA's test loop: every cell once a round, until the tracked cells are steady. Each cell becomes a test. */
export interface RoundsStep extends Omit<Preparation, 'precondition' | 'steadyState'> {
  kind: 'rounds';
  description: string;
  cells: RoundCell[];
  cellSeconds: number;
  maxRounds: number;
}

export interface ReplayStep extends Preparation, Reported {
  kind: 'replay';
  /** Absolute. The per-CPU files of a blktrace may be named by their common stem. */
  tracePaths: string[];
  traceColumns?: string;
  /** The acceleration factor. */
  speed: number;
  noStalls: boolean;
  iterations: number;
  /** Writes and trims are skipped unless this is set. */
  enableWrites: boolean;
  /** Traced device or file to share of the target, from 1. Absent: each traced device gets its own share. */
  deviceMap?: Record<string, number>;
  /** A stream for each of these CPUs, pinned to it; traced CPU n goes to entry n modulo their number. */
  cpus?: number[];
  /** Offsets are divided by this. */
  scale: number;
  alignBytes?: number;
  skip: IoOperation[];
  queueDepth: number;
  direct: boolean;
}

export type BackgroundTask =
  /** A string goes to the shell; an array is a program and its arguments. */
  | { kind: 'command'; command: string | string[] }
  | { kind: 'load'; stream: Stream }
  | { kind: 'flush' | 'health'; everySeconds: number };

export type Step =
  | TestStep
  | RoundsStep
  | ReplayStep
  | { kind: 'purge' }
  | { kind: 'initialize'; percentUsed: number; streams: number }
  | ({ kind: 'precondition'; streams: Stream[] } & Pick<
      Preparation,
      'preparation' | 'percentUsed' | 'steadyState'
    >)
  | { kind: 'idle'; seconds: number }
  | { kind: 'exec'; description: string; command: string | string[]; timeoutSeconds?: number }
  | { kind: 'background'; description: string; task: BackgroundTask }
  | { kind: 'stopBackground' };
