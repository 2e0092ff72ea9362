import type { Device } from '../device/device.js';
import { InputError } from '../model/errors.js';

export type Footprint = Pick<Device, 'identity' | 'backingDisks'>;

function sharedDevice(first: Footprint, second: Footprint): string | undefined {
  const [a, b] = [first.identity, second.identity];
  if (a.kind === 'simulated' || b.kind === 'simulated') return undefined;
  if (a.path === b.path) return 'are the same target';
  const disk = first.backingDisks.find((name) => second.backingDisks.includes(name));
  if (disk !== undefined) return `are both on ${disk}`;
  if (a.uniqueId === b.uniqueId) return `are two paths to one drive (${a.uniqueId})`;
  const namespaces = a.namespaceId !== undefined && b.namespaceId !== undefined;
  return namespaces && a.serial && a.serial === b.serial && a.model === b.model
    ? `are namespaces of one drive (serial ${a.serial})`
    : undefined;
}

export function refuseSharedDevices(targets: readonly Footprint[]): void {
  for (const [index, second] of targets.entries()) {
    for (const first of targets.slice(0, index)) {
      const how = sharedDevice(first, second);
      if (how === undefined) continue;
      throw new InputError(
        `${first.identity.path} and ${second.identity.path} ${how}, so each run would disturb the other. Leave one out, or run them in turn.`,
      );
    }
  }
}
