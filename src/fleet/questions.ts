// What the controller asks a host, and what comes back. templates/fleet/bootstrap.js carries both.
import type { Ending, Rack } from '../rack/rack.js';
import type { RunOptions } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';
import type { RunStatus } from '../runner/status.js';

export interface TargetChoice {
  targets?: string[];
  disks?: string;
}

/** A new run. The paths of its recipe and other files are the controller's, which the recipe bundle mirrors. */
export interface Order extends TargetChoice {
  options: Omit<RunOptions, 'target'>;
  recipeBundle: string;
  workingDirectory: string;
}

export interface Job {
  /** What to begin, if the host has not begun. */
  order?: Order;
  /** Whether a run that the host has begun is continued, or refused. */
  resumes: boolean;
}

/** A drive as the user saw it, and agreed to lose it. */
export interface ConfirmedDrive extends Pick<Plan, 'destroys'> {
  name: string;
  uniqueId?: string;
}

export interface HostPlan extends Pick<Rack, 'members' | 'runs' | 'settled' | 'warnings'> {
  /** The same for two inventory names that lead to one machine. */
  machine: string;
}

export interface DriveStatus {
  name: string;
  state: Ending['state'] | 'running';
  message?: string;
  storedTests: number;
  simulated: boolean;
  progress?: RunStatus;
}

/** Part of a file that is larger than a parcel. */
export interface Piece {
  offsetBytes: number;
  isLast: boolean;
}

/** The stamp of a file that has been fetched up to an offset is its own stamp, this mark, and that offset. */
export const FETCHED_UP_TO = ' up to ';

export interface Parcel {
  /** Each path is below the host's directory. The content is gzip, in base64. */
  files: { path: string; stamp: string; content: string; piece?: Piece }[];
  /** From a host whose run began with a release that could not send a file in pieces. */
  tooLarge?: string[];
  /** More is waiting than one answer holds. */
  more: boolean;
  drives: DriveStatus[];
}

export type Question =
  | { kind: 'list' }
  | { kind: 'plan'; job: Job }
  | { kind: 'start'; job: Job; confirmed: ConfirmedDrive[] }
  | { kind: 'status' }
  | { kind: 'stop' }
  | { kind: 'collect'; stamps: Record<string, string> };

export interface Answers {
  list: { id: string; startedMs: number }[];
  plan: HostPlan | 'running';
  start: 'started';
  status: DriveStatus[];
  stop: DriveStatus[];
  collect: Parcel;
}

export interface Problem {
  kind: 'unreachable' | 'refused' | 'failed' | 'not started';
  message: string;
}

/** Where things are on a host. */
export interface Place {
  home: string;
  packageName: string;
  /** This run's rack. */
  directory: string;
}

export function confirmedDrives({ members }: Pick<Rack, 'members'>): ConfirmedDrive[] {
  return members.map(({ name, plan }) => ({ name, uniqueId: plan.target.uniqueId, destroys: plan.destroys }));
}
