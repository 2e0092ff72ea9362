import { type FaultCause, IoFault } from '../model/errors.js';
import type { SimulatorSettings, StagedFault } from './settings.js';

const WHAT_HAPPENED: Record<FaultCause, string> = {
  'io-error': 'an I/O failed',
  'short-io': 'an I/O moved fewer bytes than were asked',
  'disk-full': 'the disk is full',
  'device-vanished': 'the drive is gone',
  'hung-io': 'an I/O never completed',
  'worker-died': 'an I/O thread died',
  'generator-failed': 'the generator failed',
  'generator-hung': 'the generator hung',
  'verify-corrupt': 'a block is corrupt',
  'verify-misplaced': "a block is misplaced: it holds another offset's data",
  'verify-stale': 'a block is stale: it holds an earlier write',
  incomplete: 'the measurement is incomplete',
};

export function simulatedFault(cause: FaultCause, stream?: string, offsetBytes?: number): IoFault {
  const where = stream === undefined ? '' : ` in stream "${stream}" at offset ${offsetBytes}`;
  const message = `Simulated fault${where}: ${WHAT_HAPPENED[cause]}. Take fault= out of the target to run without it.`;
  return new IoFault(message, { cause, stream, offsetBytes });
}

/** Picks the one phase of a run in which the target's fault strikes. */
export class FaultSchedule {
  #phases = 0;
  #measurements = 0;

  constructor(private readonly settings: SimulatorSettings) {}

  /** Call as each phase begins. */
  nextPhase(measured: boolean): { cause: StagedFault; atSeconds: number } | undefined {
    const { fault, faultIn, faultAt } = this.settings;
    this.#phases++;
    if (measured) this.#measurements++;
    const strikes = faultIn === 'fill' ? this.#phases === 1 : measured && this.#measurements === faultIn;
    return fault && strikes ? { cause: fault, atSeconds: faultAt } : undefined;
  }
}
