/** Samples are this share of the data apart, and are of no use when they are four times as far. */
const SAMPLE_SHARE = 0.005;
const COARSEST_SHARE = 4 * SAMPLE_SHARE;
/** A write cache runs out before this share of the data is written, and collection cannot begin before all is. */
const BASELINE_FROM_SHARE = 0.7;
const SLOWED_SHARE = 0.7;
const SAMPLES_AFTER = 4;

/** Finds how much a purged drive takes before it first slows down, which is its flash. */
export class Slowdown {
  /** Each since the sample before. */
  readonly #samples: { endBytes: number; bytes: number; seconds: number }[] = [];
  #before = { bytes: 0, seconds: 0 };
  #last = { bytes: 0, seconds: 0 };
  #sampled = { bytes: 0, seconds: 0 };

  constructor(private readonly dataBytes: number) {}

  /** The running totals of the load under way. */
  see(loadBytes: number, loadSeconds: number): void {
    this.#last = { bytes: this.#before.bytes + loadBytes, seconds: this.#before.seconds + loadSeconds };
    const { bytes: endBytes, seconds } = this.#last;
    const bytes = endBytes - this.#sampled.bytes;
    if (bytes < SAMPLE_SHARE * this.dataBytes) return;
    this.#samples.push({ endBytes, bytes, seconds: seconds - this.#sampled.seconds });
    this.#sampled = this.#last;
  }

  nextLoad(): void {
    this.#before = this.#last;
  }

  /** Undefined if it never slowed down for good, or was not watched closely enough. */
  get atBytes(): number | undefined {
    const { dataBytes } = this;
    const samples = this.#samples.filter(({ endBytes }) => endBytes > BASELINE_FROM_SHARE * dataBytes);
    const rates = samples.map(({ bytes, seconds }) => bytes / seconds);
    const fresh = rates.filter((_, at) => samples[at]!.endBytes <= dataBytes).toSorted((a, b) => a - b);
    const slow = SLOWED_SHARE * (fresh[fresh.length >> 1] ?? 0);
    const first = samples.find(
      (_, at) =>
        at >= fresh.length &&
        at + SAMPLES_AFTER <= rates.length &&
        rates.slice(at, at + SAMPLES_AFTER).every((rate) => rate < slow),
    );
    return first && first.bytes <= COARSEST_SHARE * dataBytes ? first.endBytes - first.bytes / 2 : undefined;
  }
}
