import { mayBeBits } from '../../model/results/figure-values.js';

/** A warning for each `rateLimit` like `200Mb/s` in a step's checked options. Recipes have long had it read as bytes. */
export function ambiguousRates(options: unknown): string[] {
  if (typeof options !== 'object' || options === null) return [];
  return Object.entries(options).flatMap(([key, value]) =>
    key === 'rateLimit' && typeof value === 'string' && mayBeBits(value)
      ? `rateLimit "${value}" is ambiguous: it could be bits or bytes a second, and is taken as bytes. Write B for bytes, like 200MB/s.`
      : ambiguousRates(value),
  );
}
