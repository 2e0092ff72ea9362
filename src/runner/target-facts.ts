import type { TargetFacts } from '../recipe/program.js';
import type { Bench } from './bench.js';
import { usableRoutes } from './placement.js';

export function targetFacts(bench: Bench, supportsSmart: boolean): TargetFacts {
  const { identity, purgePlan, maxStreams } = bench.device;
  return {
    kind: identity.kind,
    path: identity.path ?? bench.settings.target,
    model: identity.model ?? identity.kind,
    isSsd: identity.type === 'ssd',
    isHdd: identity.type === 'hdd',
    capacityBytes: identity.capacityBytes ?? bench.device.shareBytes({ streams: 1, percentUsed: 100 }),
    sectorBytes: identity.sectorBytes,
    supportsSmart,
    canPurge: purgePlan !== undefined,
    placementTags: Math.max(0, ...usableRoutes(bench).map(({ tags }) => tags)),
    maxStreams,
  };
}
