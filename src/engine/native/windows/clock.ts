import { Structure } from '../../../system/ffi.js';
import { win32 } from '../../../system/windows/win32.js';
import type { EngineClock } from '../platform.js';

/** The performance counter, which agrees across processors. It usually ticks every 100 ns. */
export class PerformanceClock implements EngineClock {
  nowNs = NaN;
  private readonly query = win32().QueryPerformanceCounter;
  private readonly counter = new Structure(8);
  private readonly halves = new Uint32Array(this.counter.words.buffer);
  private readonly originTicks: number = NaN;
  private readonly tickNs: number = NaN;

  constructor(originSeconds: number) {
    const frequency = new BigInt64Array(1);
    win32().QueryPerformanceFrequency(frequency);
    this.originTicks = originSeconds * Number(frequency[0]);
    this.tickNs = 1e9 / Number(frequency[0]);
    this.read();
  }

  read(): void {
    const { halves } = this;
    this.query(this.counter.pointer);
    this.nowNs = Math.floor((halves[1]! * 2 ** 32 - this.originTicks + halves[0]!) * this.tickNs);
  }
}
