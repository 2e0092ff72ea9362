import type { PlacementRoute } from '../../model/workload/region.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';

export type PlacementChoice = { route: PlacementRoute; reason?: never } | { route?: never; reason: string };

export function usableRoutes({ device, engine, conditioner }: Equipment): PlacementRoute[] {
  return device.placement.routes.filter(({ mechanism }) =>
    [engine, conditioner].every(({ placementMechanisms }) => placementMechanisms.includes(mechanism)),
  );
}

/** How these streams' tags reach the drive, or why they cannot. Undefined when no stream has one. */
export function choosePlacement(
  streams: readonly Stream[],
  equipment: Equipment,
): PlacementChoice | undefined {
  const tagged = streams.filter(({ workload }) => workload.placement !== undefined);
  if (tagged.length === 0) return undefined;
  const { routes, missingReason = 'the target cannot place' } = equipment.device.placement;
  if (routes.length === 0) return { reason: missingReason };
  const usable = usableRoutes(equipment);
  if (usable.length === 0) {
    const { name, backend } = equipment.engine.generator;
    return {
      reason: `the ${name} generator${backend ? ` on ${backend}` : ''} cannot use ${routes[0]!.mechanism}`,
    };
  }
  if (tagged.some(({ workload }) => !workload.direct))
    return { reason: 'writes through the page cache lose their tag' };

  const highest = Math.max(...tagged.map(({ workload }) => workload.placement!));
  const enough = usable.filter(({ tags }) => tags >= highest);
  if (enough.length === 0) {
    return {
      reason: `the test uses tag ${highest}, and the drive has ${Math.max(...usable.map(({ tags }) => tags))}`,
    };
  }
  const largest = Math.max(...streams.map(({ workload }) => workload.blockSizeBytes));
  const route = enough.find(
    (candidate) => !('maxTransferBytes' in candidate) || candidate.maxTransferBytes >= largest,
  );
  return route ? { route } : { reason: 'a block is larger than the drive takes in one passthrough command' };
}
