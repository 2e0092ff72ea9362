import type { TargetFacts } from '../../recipe/program.js';
import type { Equipment } from '../equipment.js';
import { usableRoutes } from './placement.js';

export function targetFacts(equipment: Equipment, supportsSmart: boolean): TargetFacts {
  const { identity, purgePlan, maxStreams } = equipment.device;
  return {
    kind: identity.kind,
    path: identity.path ?? equipment.settings.target,
    model: identity.model ?? identity.kind,
    isSsd: identity.type === 'ssd',
    isHdd: identity.type === 'hdd',
    capacityBytes: identity.capacityBytes ?? equipment.device.shareBytes({ streams: 1, percentUsed: 100 }),
    sectorBytes: identity.sectorBytes,
    supportsSmart,
    canPurge: purgePlan !== undefined,
    placementTags: Math.max(0, ...usableRoutes(equipment).map(({ tags }) => tags)),
    maxStreams,
  };
}
