import { IoFault } from '../../model/errors.js';
import { formatSeconds } from '../../model/units.js';
import { FLUSH } from './backend.js';
import { describeIo } from './describe-io.js';
import type { LanePlan } from './shared/plan.js';
import { FLIGHT } from './shared/tally.js';

/** The place in the lane's flights of the I/O that has been in flight longest, or -1. */
function oldestFlight(flights: Float64Array): number {
  let oldest = -1;
  for (let at = 0; at < flights.length; at += FLIGHT.fields) {
    const issuedNs = flights[at + FLIGHT.issuedNs]!;
    if (issuedNs > 0 && (oldest < 0 || issuedNs < flights[oldest + FLIGHT.issuedNs]!)) oldest = at;
  }
  return oldest;
}

/**
 * Finds I/O that does not complete, from outside the thread that it may be blocking. It counts its own looks and not
 * the clock, so a process that was suspended does not wake up to a false alarm.
 */
export class Watchdog {
  readonly intervalSeconds: number;
  private readonly suspects: { issuedNs: number; looks: number }[];

  constructor(
    private readonly lanes: readonly LanePlan[],
    private readonly hangSeconds: number,
  ) {
    this.intervalSeconds = Math.min(1, hangSeconds / 4);
    this.suspects = lanes.map(() => ({ issuedNs: 0, looks: 0 }));
  }

  /** Call every `intervalSeconds`. */
  look(): IoFault | undefined {
    for (const [index, { stream, tally }] of this.lanes.entries()) {
      const at = oldestFlight(tally.flights);
      const issuedNs = at < 0 ? 0 : tally.flights[at + FLIGHT.issuedNs]!;
      const suspect = this.suspects[index]!;
      suspect.looks = issuedNs > 0 && issuedNs === suspect.issuedNs ? suspect.looks + 1 : 0;
      suspect.issuedNs = issuedNs;
      if (suspect.looks * this.intervalSeconds < this.hangSeconds) continue;
      const [operation, offsetBytes] = [
        tally.flights[at + FLIGHT.operation]!,
        tally.flights[at + FLIGHT.offsetBytes]!,
      ];
      return new IoFault(
        `${describeIo(operation, offsetBytes, stream.region.path)} has not completed in ${formatSeconds(this.hangSeconds)}. Look at the system's log: the drive may need a reset.`,
        { cause: 'hung-io', stream: stream.name, offsetBytes: operation === FLUSH ? undefined : offsetBytes },
      );
    }
    return undefined;
  }
}
