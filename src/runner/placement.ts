import type { PlacementRoute } from '../model/region.js';
import type { Stream } from '../model/workload.js';
import type { Bench } from './bench.js';

export type PlacementChoice = { route: PlacementRoute; reason?: never } | { route?: never; reason: string };

export function usableRoutes({ device, engine, conditioner }: Bench): PlacementRoute[] {
  return device.placement.routes.filter(({ mechanism }) =>
    [engine, conditioner].every(({ placementMechanisms }) => placementMechanisms.includes(mechanism)),
  );
}

/** How these streams' tags reach the drive, or why they cannot. Undefined when no stream has one. */
export function choosePlacement(streams: readonly Stream[], bench: Bench): PlacementChoice | undefined {
  const tagged = streams.filter(({ workload }) => workload.placement !== undefined);
  if (tagged.length === 0) return undefined;
  const { routes, missingReason = 'the target cannot place' } = bench.device.placement;
  if (routes.length === 0) return { reason: missingReason };
  const usable = usableRoutes(bench);
  if (usable.length === 0) {
    const { name, backend } = bench.engine.generator;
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
