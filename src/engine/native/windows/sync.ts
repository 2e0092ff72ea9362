import { win32 } from '../../../system/windows/win32.js';
import type { BackendSetup, Request } from '../backend.js';
import { BlockingBackend } from '../blocking.js';
import type { BackendTraits } from '../platform.js';
import { Port } from './port.js';
import { Transfers } from './transfers.js';

const WAIT_MS = 1000;

/** Starts an I/O and waits on the file, which Windows signals when that I/O ends. */
class Sync extends BlockingBackend {
  private readonly waitFor = win32().WaitForSingleObject;
  /** Nothing completes here: it is a way to sleep that keeps time. */
  private readonly timer = new Port(1);
  private readonly transfers: Transfers;
  private readonly handle: number;

  constructor(setup: BackendSetup) {
    super();
    this.transfers = new Transfers(setup);
    this.handle = setup.files[0]!.handle;
  }

  protected prepare(): void {}

  protected perform(request: Request): number {
    const { transfers, waitFor, handle } = this;
    transfers.start(request, 0);
    while (transfers.isPending(request)) waitFor(handle, WAIT_MS);
    return transfers.resultOf(request);
  }

  protected sleep(waitNs: number): void {
    this.timer.wait(waitNs);
  }

  override close(): void {
    this.timer.close();
    this.transfers.close();
  }
}

export const sync: BackendTraits = {
  name: 'sync',
  synchronous: true,
  queuesBufferedIo: true,
  placementMechanisms: [],
  canTrim: () => true,
  probe: () => undefined,
  create: (setup) => new Sync(setup),
};
