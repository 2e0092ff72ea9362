import type { FaultCause } from '../../model/errors.js';
import type { RunRecord, TestResult } from '../../model/results/results.js';

/** Something that went wrong in a run, in any attempt. */
export interface Setback {
  /** `fault` and `health` are the drive's doing. `mishap` is the host's, a tool's or a command's. */
  kind: 'fault' | 'health' | 'mishap';
  /** The test's description, or else the step's number. */
  place: string | number;
  /** What happened. It holds no path and no name. */
  what: string;
  /** It was tried again later. */
  earlier: boolean;
}

/** The causes that say nothing against the drive. Any other does. */
const MISHAPS: Partial<Record<FaultCause, string>> = {
  'disk-full': 'a filesystem was full',
  'worker-died': 'an I/O thread died',
  'generator-failed': 'the generator failed',
  incomplete: 'the measurement was cut short',
};

const FAULTS: Partial<Record<FaultCause, string>> = {
  'io-error': 'the drive gave an I/O error',
  'short-io': 'the drive cut an I/O short',
  'device-vanished': 'the drive vanished',
  'hung-io': 'an I/O hung',
  'generator-hung': "the generator's I/O hung",
  'verify-corrupt': 'the drive returned corrupt data',
  'verify-misplaced': "the drive returned another block's data",
  'verify-stale': 'the drive returned stale data',
};

/** A failure of unknown cause counts against the drive. */
export function setbackOf(cause: FaultCause | undefined, place: Setback['place'], earlier: boolean): Setback {
  const mishap = cause && MISHAPS[cause];
  const what = mishap ?? (cause && FAULTS[cause]) ?? 'it failed';
  return { kind: mishap ? 'mishap' : 'fault', place, what, earlier };
}

export function testSetbacks(test: TestResult, earlier: boolean): Setback[] {
  const { description: place, status, failure, healthDamage = [] } = test;
  // The first release stored trouble with the results' own disk as an I/O error, without streams or phase.
  const unstored = test.streams.length === 0 && failure?.time !== undefined && failure.phase === undefined;
  return [
    ...(status === 'failed'
      ? [setbackOf(unstored && test.formatVersion === 1 ? 'incomplete' : failure?.cause, place, earlier)]
      : []),
    ...healthDamage.map((what): Setback => ({
      kind: 'health',
      place,
      what: what.replace(/\.$/, ''),
      earlier,
    })),
  ];
}

export function stepSetbacks({ stepFailures = [] }: RunRecord): Setback[] {
  return stepFailures.map(({ step, cause, redone = false }) =>
    cause
      ? setbackOf(cause, step, redone)
      : { kind: 'mishap', place: step, what: 'it failed', earlier: redone },
  );
}
