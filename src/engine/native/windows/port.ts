import { Structure } from '../../../system/ffi.js';
import { INVALID_HANDLE } from '../../../system/windows/handles.js';
import { describeWindowsError, win32 } from '../../../system/windows/win32.js';
import { BackendUnavailable } from '../backend.js';
import { PerformanceClock } from './clock.js';

/** OVERLAPPED_ENTRY, in 32-bit words. */
const ENTRY = { context: 2, words: 8 } as const;
const FILE_SKIP_SET_EVENT_ON_HANDLE = 2;
/** A wait is in whole milliseconds, and ends up to one late. */
const LATENESS_MS = 1;

/** Holds the time that this thread has spent awake at the ends of waits. */
export const polledNs = new Float64Array(1);

/** An I/O completion port of one thread's own. */
export class Port {
  private readonly calls = win32();
  private readonly handle = this.calls.CreateIoCompletionPort(INVALID_HANDLE, 0, 0, 1);
  private readonly clock = new PerformanceClock(0);
  private readonly removed = new Structure(4);
  private readonly entries: Structure;

  constructor(private readonly capacity: number) {
    if (this.handle === 0) throw new BackendUnavailable(`no completion port: ${describeWindowsError()}`);
    this.entries = new Structure(capacity * ENTRY.words * 4);
  }

  /** From now on, every I/O on the file completes here. */
  attach(file: number): void {
    if (this.calls.CreateIoCompletionPort(file, this.handle, 0, 0) === 0) {
      throw new BackendUnavailable(`the file takes no completion port: ${describeWindowsError()}`);
    }
    this.calls.SetFileCompletionNotificationModes(file, FILE_SKIP_SET_EVENT_ON_HANDLE);
  }

  post(context: number): void {
    this.calls.PostQueuedCompletionStatus(this.handle, 0, 0, context);
  }

  /**
   * Takes all that has completed, waiting up to `waitNs` for the first, and gives how many. It may give up early, but
   * never late: the last of a wait is spent awake, so that paced I/O keeps its times.
   */
  wait(waitNs: number): number {
    const { clock } = this;
    const sleepMs = Math.max(0, ((waitNs / 1e6) | 0) - LATENESS_MS);
    let count = this.take(sleepMs);
    if (count > 0 || sleepMs > 0) return count;
    clock.read();
    const startNs = clock.nowNs;
    while (count === 0 && clock.nowNs - startNs < waitNs) {
      count = this.take(0);
      clock.read();
    }
    polledNs[0]! += clock.nowNs - startNs;
    return count;
  }

  private take(timeoutMs: number): number {
    const { calls, handle, entries, capacity, removed } = this;
    const ok = calls.GetQueuedCompletionStatusEx(
      handle,
      entries.pointer,
      capacity,
      removed.pointer,
      timeoutMs,
      0,
    );
    const count = removed.words[0]!;
    return ok === 0 ? 0 : count;
  }

  /** Of one of the completions that the last `wait` took. */
  contextAt(index: number): number {
    return this.entries.words[index * ENTRY.words + ENTRY.context]!;
  }

  close(): void {
    this.calls.CloseHandle(this.handle);
  }
}
