import { WRITE } from '../../requests/request-source.js';
import { MAX_BUFFER_BYTES, Request, type Backend, type BackendSetup } from '../backend.js';
import type { StreamPlan, WorkerPlan } from '../shared/plan.js';
import { largestTransferBytes } from './lane-data.js';

/**
 * Issues a read or write that is too large for one call as pieces, one after another. The lanes see one I/O, which
 * completes with its last piece.
 */
export class InPieces implements Backend {
  readonly features: readonly string[];
  private readonly inner: Backend;
  private readonly wholes: readonly Request[];
  private readonly pieces: Request[];
  /** By lane. */
  private readonly limitsBytes: Int32Array;

  constructor(setup: BackendSetup, create: (setup: BackendSetup) => Backend) {
    this.wholes = setup.requests;
    this.pieces = setup.requests.map(({ index, lane }) => new Request(index, lane));
    this.limitsBytes = Int32Array.from(setup.files, pieceBytesOf);
    this.inner = create({ ...setup, requests: this.pieces });
    this.features = this.inner.features;
  }

  queue(whole: Request): void {
    const piece = this.pieces[whole.index]!;
    piece.operation = whole.operation;
    piece.memory = whole.memory;
    // Counts the bytes that have been moved.
    whole.result = 0;
    this.queueNext(whole, piece);
  }

  private queueNext(whole: Request, piece: Request): void {
    const leftBytes = whole.lengthBytes - whole.result;
    const inBufferBytes = whole.result % MAX_BUFFER_BYTES;
    piece.offsetBytes = whole.offsetBytes + whole.result;
    piece.memoryOffsetBytes = whole.memoryOffsetBytes + inBufferBytes;
    piece.lengthBytes =
      whole.operation > WRITE
        ? leftBytes
        : Math.min(leftBytes, this.limitsBytes[whole.lane]!, MAX_BUFFER_BYTES - inBufferBytes);
    this.inner.queue(piece);
  }

  exchange(waitNs: number): void {
    this.inner.exchange(waitNs);
  }

  reap(): Request | undefined {
    for (let piece = this.inner.reap(); piece !== undefined; piece = this.inner.reap()) {
      const whole = this.wholes[piece.index]!;
      whole.result = piece.result < 0 ? piece.result : whole.result + piece.result;
      if (piece.result !== piece.lengthBytes || whole.result === whole.lengthBytes) return whole;
      this.queueNext(whole, piece);
    }
    return undefined;
  }

  close(idle: boolean): void {
    this.inner.close(idle);
  }
}

/** The most that one call reads or writes. */
function pieceBytesOf({ namespace }: Pick<StreamPlan, 'namespace'>): number {
  return Math.min(MAX_BUFFER_BYTES, namespace?.maxTransferBytes ?? Infinity);
}

export function needsPieces({ lanes }: WorkerPlan): boolean {
  return lanes.some(({ stream }) => largestTransferBytes(stream) > pieceBytesOf(stream));
}
