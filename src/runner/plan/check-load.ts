import { InputError } from '../../model/errors.js';
import { Problems } from '../../model/problems.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBlockSize } from '../../model/units.js';
import { blockSizeSteps } from '../../model/workload/shape.js';
import { regionCount } from '../../model/workload/shares.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { choosePlacement } from './placement.js';
import { type Extent, rangeOf } from './ranges.js';

export interface LoadUse {
  percentUsed: number;
  /** Default: as many as the streams need. */
  shares?: number;
  replay?: boolean;
  record?: boolean;
  /** Background and preconditioning loads run on the conditioner. */
  unmeasured?: boolean;
  /** The background loads. */
  beside?: readonly Stream[];
}

export interface LoadCheck {
  /** Why this drive cannot run the load, though another may. */
  skipped?: string;
  shareBytes: number;
  rangeBytes: number[];
  warnings: Warning[];
}

function belowSector({ workload }: Stream, sectorBytes: number): string | undefined {
  if (!workload.direct && workload.trimPercentage === 0) return undefined;
  const { alignmentBytes, strideBytes = 0, startBytes = 0, startAlignmentBytes = 0 } = workload;
  const sizes: [string, number][] = [
    ...blockSizeSteps(workload).map((bytes): [string, number] => ['blockSize', bytes]),
    ['alignment', alignmentBytes],
    ['stride', strideBytes],
    ['offset', startBytes],
    ['offsetAlignment', startAlignmentBytes],
  ];
  const [name, bytes = 0] = sizes.find(([, value]) => value % sectorBytes !== 0) ?? [];
  const relation = bytes < sectorBytes ? 'below' : 'not a multiple of';
  return name && `${name} ${formatBlockSize(bytes)} is ${relation} this drive's ${sectorBytes}-byte sector`;
}

/** A block that another stream may overwrite or trim has no known contents. Reading beside it does no harm. */
function checkVerifiable(streams: readonly Stream[], ranges: readonly Extent[], problems: Problems): void {
  for (const [index, { name, workload }] of streams.entries()) {
    if (!workload.verify || !workload.share) continue;
    const own = ranges[index]!;
    const rival = streams.find(
      ({ workload: { writePercentage, trimPercentage } }, other) =>
        other !== index &&
        writePercentage + trimPercentage > 0 &&
        ranges[other]!.offsetBytes < own.offsetBytes + own.lengthBytes &&
        own.offsetBytes < ranges[other]!.offsetBytes + ranges[other]!.lengthBytes,
    );
    problems.demand(
      !rival,
      `"${name}" cannot verify, since "${rival?.name}" writes over its range. Give them ranges that do not overlap, or remove verify.`,
    );
  }
}

export function checkShares(shares: number, percentUsed: number, { device }: Equipment): number {
  if (shares > device.maxStreams) {
    const limit = device.maxStreams === 1 ? 'one' : `at most ${device.maxStreams}`;
    throw new InputError(
      `this needs ${shares} streams, and a ${device.identity.kind} target holds ${limit}. Use a directory or a disk as --target.`,
    );
  }
  return device.shareBytes({ streams: shares, percentUsed });
}

/** Holds a load against the device and the engine. A mistake throws; a doubt is a warning. */
export function checkLoad(streams: readonly Stream[], use: LoadUse, equipment: Equipment): LoadCheck {
  const { device, settings } = equipment;
  const { replay = false, record = false } = use;
  const shareBytes = checkShares(use.shares ?? regionCount(streams), use.percentUsed, equipment);
  const skipped = streams.map((stream) => belowSector(stream, device.identity.sectorBytes)).find(Boolean);
  if (skipped)
    return { skipped, shareBytes, rangeBytes: [], warnings: [{ kind: 'test-skipped', detail: skipped }] };

  if (device.refusesDirectIo && streams.some(({ workload }) => workload.direct)) {
    throw new InputError(
      `the filesystem of ${device.identity.path} refuses direct I/O. Use a target on another filesystem, or set direct: false to measure the page cache.`,
    );
  }
  const engine = use.unmeasured ? equipment.conditioner : equipment.engine;
  const together = [...streams, ...(use.beside ?? [])].map(({ workload }) => workload);
  const hostLimits = new Set<string>();
  const differences = new Set<string>();
  const problems = new Problems();
  const region = { lengthBytes: shareBytes, sectorBytes: device.identity.sectorBytes };
  const ranges = streams.flatMap(
    (stream) => problems.attempt(() => rangeOf(stream, region, settings.demoMode)) ?? [],
  );
  if (!problems.any) checkVerifiable(streams, ranges, problems);
  for (const { name, workload } of streams) {
    const limitations = engine.limitations(workload, { kind: device.regionKind, replay, record, together });
    if (limitations.hostLimit && !use.unmeasured) hostLimits.add(limitations.hostLimit);
    const label = streams.length > 1 ? `stream "${name}": ` : '';
    for (const refusal of limitations.refusals) problems.demand(false, label + refusal.replace(/\.?$/, '.'));
    for (const difference of limitations.differences) differences.add(difference);
  }
  problems.raise();
  const warnings = [...differences].map((detail): Warning => ({ kind: 'generator-limitation', detail }));
  for (const detail of hostLimits) warnings.push({ kind: 'host-limit', detail });
  const notPlaced = choosePlacement(streams, equipment)?.reason;
  if (notPlaced !== undefined) warnings.push({ kind: 'not-placed', detail: notPlaced });
  return {
    shareBytes,
    rangeBytes: ranges.map(({ lengthBytes }) => lengthBytes),
    warnings,
  };
}
