import type { Device, DeviceOptions, LayoutRequest } from '../device/device.js';
import { InputError } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import type { Warning } from '../model/results/warnings.js';
import { formatBlockSize, formatBytes, GIB, KIB } from '../model/units.js';
import { withoutUndefined } from '../model/without-undefined.js';
import { shareBytes } from '../model/workload/region.js';
import type { Drive } from './drive.js';
import { simulatedFault } from './faults.js';
import type { SimulatorSettings } from './settings.js';

const SHARE_GRAIN_BYTES = 128 * KIB;
const PURGE_METHOD = 'simulated';
/** Its maps take 512 MiB. */
const LARGEST_RUN_BYTES = 256 * GIB;

function identify(target: string, settings: SimulatorSettings, type: 'ssd' | 'hdd'): Device['identity'] {
  const { fault, faultIn, faultAt, ...build } = settings;
  const { preset, model, serial, firmware, capacity, op, sector } = build;
  const name = preset ?? `${formatBlockSize(capacity)} OP ${Number((op * 100).toFixed(1))}%`;
  return {
    kind: 'simulated',
    path: target,
    model: model ?? `Simulated SSD ${name}`,
    ...withoutUndefined({ serial, firmware }),
    uniqueId: `sim:${Object.entries(build)
      .map((option) => option.join('='))
      .sort()
      .join(',')}`,
    capacityBytes: capacity,
    sectorBytes: sector,
    type,
  };
}

function warningsOf({ sizeBytes, filesystem, purgeMethod }: DeviceOptions): Warning[] {
  const ignored = Object.entries({
    '--size': sizeBytes,
    '--filesystem': filesystem,
    '--purge-method': purgeMethod,
  })
    .filter(([, value]) => value !== undefined)
    .map(([flag]): Warning => ({ kind: 'note', detail: `${flag} has no effect on a simulated SSD` }));
  return [{ kind: 'simulated' }, ...ignored];
}

export function createSimulatedDevice(target: string, drive: Drive, options: DeviceOptions): Device {
  const { capacity, streams: tags, sector } = drive.settings;
  const { partitionBytes = capacity, activeRangePercent, targetType } = options;
  if (partitionBytes > capacity) {
    throw new InputError(
      `A partition of ${formatBytes(partitionBytes)} does not fit the simulated drive's ${formatBytes(capacity)}. Give it a larger capacity=.`,
    );
  }
  const share = ({ streams, percentUsed }: LayoutRequest): number =>
    shareBytes((partitionBytes * percentUsed * activeRangePercent) / 100 / 100, streams, SHARE_GRAIN_BYTES);
  let laidOutBytes = 0;
  return {
    identity: identify(target, drive.settings, targetType === 'hdd' ? 'hdd' : 'ssd'),
    regionKind: 'block',
    wholeDrive: true,
    maxStreams: BOUNDS.streams,
    purgePlan: options.purge ? { method: PURGE_METHOD } : undefined,
    placement:
      tags > 0
        ? { routes: [{ mechanism: 'simulated', tags }] }
        : { routes: [], missingReason: 'the simulated drive has streams=0' },
    backingDisks: [],
    warnings: warningsOf(options),

    shareBytes: share,
    endangers: () => false,
    async acquire() {
      if (capacity > LARGEST_RUN_BYTES)
        throw new InputError(
          `A simulated drive of ${formatBytes(capacity)} can be planned for, but not run. Give it capacity=256G or less, and slow it with speed=.`,
        );
    },
    async purge() {
      if (drive.vanished) throw simulatedFault('device-vanished');
      drive.purge();
      laidOutBytes = 0;
      return { method: PURGE_METHOD };
    },
    async layOut(request) {
      const lengthBytes = share(request);
      const contents = lengthBytes * request.streams <= laidOutBytes ? 'kept' : 'unwritten';
      laidOutBytes = lengthBytes * request.streams;
      const regions = Array.from({ length: request.streams }, (_, index) => ({
        kind: 'block' as const,
        path: target,
        offsetBytes: index * lengthBytes,
        lengthBytes,
        sectorBytes: sector,
      }));
      return { regions, contents };
    },
    flush: async () => drive.flush(),
    readHealth: async () => drive.health(),
    async release() {},
  };
}
