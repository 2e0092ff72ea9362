/** An error whose message is meant for the user: it is shown without a stack trace. */
export abstract class DrivescoreError extends Error {
  abstract readonly exitStatus: number;
}

/** Bad input, or a refusal. */
export class InputError extends DrivescoreError {
  override readonly name = 'InputError';
  readonly exitStatus = 2;
}

/** The run or a tool failed. */
export class RunError extends DrivescoreError {
  override readonly name: string = 'RunError';
  readonly exitStatus = 1;
}

export const FAULT_CAUSES = [
  'io-error',
  'short-io',
  'disk-full',
  'device-vanished',
  'hung-io',
  'worker-died',
  'generator-failed',
  'generator-hung',
  'verify-corrupt',
  'verify-misplaced',
  'verify-stale',
  'incomplete',
] as const;
export type FaultCause = (typeof FAULT_CAUSES)[number];

export interface FaultDetails {
  cause: FaultCause;
  stream?: string;
  /** From the start of the file or device. */
  offsetBytes?: number;
}

/** I/O went wrong. It fails one test; `--keep-going` moves on to the next. */
export class IoFault extends RunError {
  override readonly name = 'IoFault';

  constructor(
    message: string,
    readonly details: FaultDetails,
  ) {
    super(message);
  }
}

/** Ctrl-C or SIGTERM. It is the reason of the run's abort signal. */
export class Interrupted extends DrivescoreError {
  override readonly name = 'Interrupted';
  readonly exitStatus = 130;
}

export const EXIT_LIMIT_MISSED = 3;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `ENOENT` and the like, where the error came from the operating system. */
export function errorCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
