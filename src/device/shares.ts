import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { InputError } from '../model/errors.js';
import { formatBytes, KIB, roundDown } from '../model/units.js';
import { type Region, shareBytes } from '../model/workload/region.js';
import type { Layout } from './device.js';

export const SHARE_GRAIN_BYTES = 128 * KIB;

/** What is left of `bytes` after each percentage in turn. */
export function narrowed(bytes: number, ...percents: number[]): number {
  return roundDown(
    percents.reduce((rest, percent) => (rest * percent) / 100, bytes),
    SHARE_GRAIN_BYTES,
  );
}

export function shareOf(usableBytes: number, streams: number): number {
  return shareBytes(usableBytes, streams, SHARE_GRAIN_BYTES);
}

export function requireShare(usableBytes: number, streams: number): number {
  const share = shareOf(usableBytes, streams);
  if (share > 0) return share;
  throw new InputError(
    `${formatBytes(usableBytes)} is too little for ${streams} stream${streams === 1 ? '' : 's'}: each needs ${formatBytes(SHARE_GRAIN_BYTES)}. Use more of the target, or fewer streams.`,
  );
}

async function writeNoise(path: string, fromBytes: number, toBytes: number): Promise<void> {
  const file = await open(path, 'r+');
  try {
    for (let at = fromBytes; at < toBytes; at += SHARE_GRAIN_BYTES) {
      await file.write(randomBytes(SHARE_GRAIN_BYTES), 0, SHARE_GRAIN_BYTES, at);
    }
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** One file or block range, split again for each test without being rewritten. */
export class SharedRange {
  #previous?: { usableBytes: number; coveredBytes: number };

  constructor(
    private readonly place: Pick<Region, 'kind' | 'path' | 'sectorBytes'>,
    private readonly untouched: 'unwritten' | 'existing',
  ) {}

  async split(usableBytes: number, streams: number): Promise<Layout> {
    const lengthBytes = requireShare(usableBytes, streams);
    const coveredBytes = lengthBytes * streams;
    const previous = this.#previous;
    const kept = previous !== undefined && usableBytes <= previous.usableBytes;
    // Rounding left up to a grain per stream outside the last layout. Writing that sliver saves a whole fill.
    if (kept && coveredBytes > previous.coveredBytes) {
      await writeNoise(this.place.path, previous.coveredBytes, coveredBytes);
    }
    this.#previous = { usableBytes, coveredBytes };
    return {
      regions: Array.from({ length: streams }, (_, index) => ({
        ...this.place,
        offsetBytes: index * lengthBytes,
        lengthBytes,
      })),
      contents: kept ? 'kept' : this.untouched,
    };
  }
}
