import { InputError } from '../../model/errors.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBlockSize } from '../../model/units.js';
import { blockSizeSteps } from '../../model/workload/shape.js';
import { type Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { choosePlacement } from './placement.js';
import { rangeBytes } from './ranges.js';

export interface LoadUse {
  percentUsed: number;
  /** Default: one for each stream. */
  shares?: number;
  replay?: boolean;
  record?: boolean;
  /** Background and preconditioning loads run on the conditioner. */
  unmeasured?: boolean;
}

export interface LoadCheck {
  /** Why this drive cannot run the load, though another may. */
  skipped?: string;
  shareBytes: number;
  rangeBytes: number[];
  warnings: Warning[];
}

function belowSector({ workload }: Stream, sectorBytes: number): string | undefined {
  const { alignmentBytes, strideBytes = 0, startBytes = 0 } = workload;
  const sizes: [string, number][] = [
    ...blockSizeSteps(workload).map((bytes): [string, number] => ['blockSize', bytes]),
    ['alignment', alignmentBytes],
    ['stride', strideBytes],
    ['offset', startBytes],
  ];
  const [name, bytes = 0] = sizes.find(([, value]) => value % sectorBytes !== 0) ?? [];
  const relation = bytes < sectorBytes ? 'below' : 'not a multiple of';
  return name && `${name} ${formatBlockSize(bytes)} is ${relation} this drive's ${sectorBytes}-byte sector`;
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
  const shareBytes = checkShares(use.shares ?? streams.length, use.percentUsed, equipment);
  const skipped = streams.map((stream) => belowSector(stream, device.identity.sectorBytes)).find(Boolean);
  if (skipped)
    return { skipped, shareBytes, rangeBytes: [], warnings: [{ kind: 'test-skipped', detail: skipped }] };

  if (device.refusesDirectIo && streams.some(({ workload }) => workload.direct)) {
    throw new InputError(
      `the filesystem of ${device.identity.path} refuses direct I/O. Use a target on another filesystem, or set direct: false to measure the page cache.`,
    );
  }
  const engine = use.unmeasured ? equipment.conditioner : equipment.engine;
  const loadDepth = streams.reduce((sum, { workload }) => sum + workload.queueDepth, 0);
  const differences = new Set<string>();
  for (const { name, workload } of streams) {
    const limitations = engine.limitations(workload, { kind: device.regionKind, replay, record, loadDepth });
    const [refusal] = limitations.refusals;
    if (refusal !== undefined) {
      throw new InputError(
        `${streams.length > 1 ? `stream "${name}": ` : ''}${refusal.replace(/\.?$/, '.')}`,
      );
    }
    for (const difference of limitations.differences) differences.add(difference);
  }
  const warnings = [...differences].map((detail): Warning => ({ kind: 'generator-limitation', detail }));
  const notPlaced = choosePlacement(streams, equipment)?.reason;
  if (notPlaced !== undefined) warnings.push({ kind: 'not-placed', detail: notPlaced });
  return {
    shareBytes,
    rangeBytes: streams.map((stream) => rangeBytes(stream, shareBytes, settings.demoMode)),
    warnings,
  };
}
