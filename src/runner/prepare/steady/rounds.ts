import type { ActiveLoad, Job, Progress } from '../../../engine/engine.js';
import { sumRuns } from '../../../model/results/series.js';
import {
  driftOf,
  type FioRule,
  isFioRule,
  isFioSteady,
  isSniaSteady,
  SNIA_WINDOW_ROUNDS,
} from '../../../model/results/steady-rule.js';
import type { SteadyState } from '../../../model/results/steady-state.js';
import { sumOf } from '../../../model/sum.js';
import { DIRECTIONS, type Workload } from '../../../model/workload/workload.js';
import type { NandWatch } from './nand-watch.js';
import type { Policy } from './policy.js';
import { bytesPerFlashByte } from './writers.js';

const MOST_MERGED_ROUNDS = 5;
const LEAST_EXTENSION_SHARE = 0.02;
/** Sums of fractions of a second miss a deadline by less than this. */
const INSTANT_SECONDS = 1e-6;

function rateOf(from: Progress, to: Progress, job: number, amount: 'ios' | 'bytes'): number {
  const total = ({ jobs }: Progress): number =>
    sumOf(DIRECTIONS, (direction) => jobs[job]![direction][amount]);
  return (total(to) - total(from)) / (to.seconds - from.seconds);
}

/** By how many I/Os the rounds of a perfectly steady stream can differ. */
function countingNoise({ arrivals, think, threads = 1 }: Workload, iosPerRound: number): number {
  return (think ? think.burstIos * threads : 1) + (arrivals === 'poisson' ? 4 * Math.sqrt(iosPerRound) : 0);
}

/** A running load, judged round by round. All streams go on until all are steady at once. */
export class Rounds {
  readonly #active: ActiveLoad;
  readonly #policy: Policy;
  readonly #jobs: readonly Job[];
  readonly #amount: 'ios' | 'bytes';
  readonly #start: Progress;
  readonly #endSeconds: number[] = [];
  /** By stream: the rate in each round, and for fio's rules in each of the last seconds. */
  readonly #rates: number[][];
  readonly #samples: number[][];
  readonly #nand: NandWatch | undefined;
  #steady: boolean[];
  #drift: string | undefined;
  #windowRounds: number;
  #roundStart: Progress;
  #lastSample: Progress;

  /** `jobs` are the load's first jobs, the ones to judge. */
  constructor(active: ActiveLoad, policy: Policy, jobs: readonly Job[], nand?: NandWatch) {
    this.#nand = policy.demand && nand;
    [this.#active, this.#policy, this.#jobs] = [active, policy, jobs];
    this.#amount = policy.rule.startsWith('bw') ? 'bytes' : 'ios';
    this.#start = this.#roundStart = this.#lastSample = active.progress();
    this.#rates = jobs.map(() => []);
    this.#samples = jobs.map(() => []);
    this.#steady = jobs.map(() => false);
    this.#windowRounds = Math.max(1, Math.round(policy.windowSeconds / policy.roundSeconds));
  }

  get count(): number {
    return this.#endSeconds.length;
  }

  get steadyStreams(): number {
    return this.#steady.filter(Boolean).length;
  }

  get allSteady(): boolean {
    return !this.#steady.includes(false);
  }

  /** In each round, of all the judged streams together. */
  get totals(): number[] {
    return this.#endSeconds.map((_, round) => sumOf(this.#rates, (rates) => rates[round]!));
  }

  /** What was still moving in the last rounds, in words. */
  get drift(): string | undefined {
    return this.#drift;
  }

  /** Over the rounds that the verdict rests on, where the drive's counters show it. */
  get amplification(): number | undefined {
    const last = this.#nand?.amplifications.slice(-this.#windowRounds) ?? [];
    return last.length < SNIA_WINDOW_ROUNDS ? undefined : sumOf(last, (value) => value) / last.length;
  }

  /** Runs one round. False means that `deadlineSeconds`, on the load's clock, or the load's end cut it short. */
  async run(deadlineSeconds: number, onTick: (progress: Progress) => void): Promise<boolean> {
    const { rule, roundSeconds } = this.#policy;
    const leftSeconds = deadlineSeconds - this.#roundStart.seconds;
    if (leftSeconds <= INSTANT_SECONDS) return false;
    const seconds = Math.min(roundSeconds, leftSeconds);
    const cutShort = seconds < roundSeconds - INSTANT_SECONDS;
    if (isFioRule(rule)) return (await this.#sample(rule, seconds, onTick)) || !cutShort;

    if (this.count === 0) await this.#nand?.read(this.#active);
    let progress = await this.#active.hold({ seconds, onTick: (now) => void onTick(now) });
    while (
      !this.#wroteEnough(progress) &&
      !progress.done &&
      deadlineSeconds - progress.seconds > INSTANT_SECONDS
    ) {
      progress = await this.#active.hold({
        seconds: Math.min(deadlineSeconds - progress.seconds, this.#secondsToWriteEnough(progress)),
        onTick: (now) => (onTick(now), this.#wroteEnough(now)),
      });
    }
    if (cutShort || progress.done || !this.#wroteEnough(progress)) return false;
    this.#endRound(progress);
    await this.#nand?.read(this.#active);
    this.#drift = this.#findDrift();
    const tooEarly = this.#drift !== undefined || this.#wroteTooLittle();
    const windows = this.#rates.map((_, job) => (tooEarly ? 0 : this.#steadyWindow(job)));
    this.#steady = windows.map((rounds) => rounds > 0);
    this.#windowRounds = Math.max(SNIA_WINDOW_ROUNDS, ...windows);
    return true;
  }

  describe(): Pick<SteadyState, 'roundEndSeconds' | 'windowRounds' | 'streams'> {
    const inBytes = this.#amount === 'bytes';
    return {
      roundEndSeconds: this.#endSeconds,
      windowRounds: Math.min(this.count, this.#windowRounds),
      streams: this.#jobs.map(({ name }, job) => ({
        name,
        unit: inBytes ? 'MB/s' : 'IOPS',
        rounds: this.#rates[job]!.map((rate) => Number((inBytes ? rate / 1e6 : rate).toPrecision(7))),
        steady: this.#steady[job]!,
      })),
    };
  }

  async #sample(rule: FioRule, seconds: number, onTick: (progress: Progress) => void): Promise<boolean> {
    const { windowSeconds: windowSamples, tolerance } = this.#policy;
    for (let second = 1; second <= seconds && !this.allSteady && !this.#lastSample.done; second++) {
      const now = await this.#active.hold({ seconds: 1 });
      if (now.seconds <= this.#lastSample.seconds) break;
      this.#steady = this.#samples.map((samples, job) => {
        if (samples.push(rateOf(this.#lastSample, now, job, this.#amount)) > windowSamples) samples.shift();
        return isFioSteady(samples, { rule, windowSamples, tolerance });
      });
      this.#lastSample = now;
      onTick(now);
    }
    if (this.#lastSample !== this.#roundStart) this.#endRound(this.#lastSample);
    return this.allSteady;
  }

  #endRound(now: Progress): void {
    this.#rates.forEach((rates, job) => rates.push(rateOf(this.#roundStart, now, job, this.#amount)));
    this.#endSeconds.push(now.seconds - this.#start.seconds);
    this.#roundStart = now;
  }

  #flashBytes(from: Progress, to: Progress): number {
    return sumOf(this.#policy.writers, ({ index, workload }) => {
      const bytes = to.jobs[index]!.write.bytes - from.jobs[index]!.write.bytes;
      return bytes / bytesPerFlashByte(workload);
    });
  }

  /** In multiples of what a round must write. */
  #roundsWritten(from: Progress, to: Progress): number {
    const { demand } = this.#policy;
    return demand ? this.#flashBytes(from, to) / demand.roundBytes : Infinity;
  }

  #wroteEnough(now: Progress): boolean {
    return this.#roundsWritten(this.#roundStart, now) >= 1;
  }

  /** At the round's pace so far. An engine ticks only each second, which a short round cannot wait for. */
  #secondsToWriteEnough(now: Progress): number {
    const seconds =
      (now.seconds - this.#roundStart.seconds) * (1 / this.#roundsWritten(this.#roundStart, now) - 1);
    return Math.max(seconds, LEAST_EXTENSION_SHARE * this.#policy.roundSeconds);
  }

  #wroteTooLittle(): boolean {
    const { leastBytes = 0, flatStartBytes = 0 } = this.#policy.demand ?? {};
    const written = this.#flashBytes(this.#start, this.#roundStart);
    // A drive that still runs as it did in the first round may not have begun to collect.
    const flat = this.#rates.every((rates) =>
      isSniaSteady([rates[0]!, ...rates.slice(1 - SNIA_WINDOW_ROUNDS)]),
    );
    return written < leastBytes || (flat && written < flatStartBytes);
  }

  /** SNIA's limits let a drive lose 10% in every five rounds, for ever. Rounds that turn it over are held to less. */
  #findDrift(): string | undefined {
    if (!this.#policy.demand || this.count < SNIA_WINDOW_ROUNDS) return undefined;
    const [iops, amplification] = [driftOf(this.totals), driftOf(this.#nand?.amplifications ?? [])];
    if (iops) return `IOPS were still ${iops}`;
    return amplification && `write amplification was still ${amplification}`;
  }

  /** How many of its last rounds show the stream to be steady, or 0. */
  #steadyWindow(job: number): number {
    const rates = this.#rates[job]!;
    if (this.#policy.rule === 'snia') return isSniaSteady(rates) ? SNIA_WINDOW_ROUNDS : 0;
    // A drive that collects in cycles longer than a round is steady only when rounds are taken together.
    for (let merged = 1; merged <= MOST_MERGED_ROUNDS; merged++) {
      const rounds = merged * SNIA_WINDOW_ROUNDS;
      if (rates.length >= rounds && isSniaSteady(sumRuns(rates.slice(-rounds), merged))) return rounds;
    }
    return this.#isWithinCountingNoise(job) ? SNIA_WINDOW_ROUNDS : 0;
  }

  /** Rounds of 2, 3, 2, 2 and 3 I/Os are 40% apart, and could not be steadier. */
  #isWithinCountingNoise(job: number): boolean {
    if (this.count < SNIA_WINDOW_ROUNDS) return false;
    const { workload } = this.#jobs[job]!;
    const seconds = this.#endSeconds.at(-1)! - (this.#endSeconds.at(-1 - SNIA_WINDOW_ROUNDS) ?? 0);
    const rates = this.#rates[job]!.slice(-SNIA_WINDOW_ROUNDS);
    const counts = rates.map((rate) => (rate * seconds) / SNIA_WINDOW_ROUNDS);
    const most = Math.max(...counts);
    if (most === 0) return workload.rateLimit !== undefined || workload.think !== undefined;
    return Math.round(most - Math.min(...counts)) <= countingNoise(workload, most);
  }
}
