import type { Device, DeviceOptions } from '../device.js';
import { createHealthReader } from '../health/reader.js';

/** The values of STORAGE_BUS_TYPE, and of a disk's BusType, that matter here. */
export const BUS = { ata: 3, sata: 11, image: 15 } as const;

export function healthReaderOf(
  disk: number,
  busType: number | undefined,
  { deviceTable }: DeviceOptions,
): Device['readHealth'] {
  // Windows has no nvme-cli, so smartctl reads NVMe drives too. It knows a disk by a name of its own.
  const transport = busType === BUS.ata || busType === BUS.sata ? 'ata' : 'other';
  const read = createHealthReader({ path: `/dev/pd${disk}`, transport, deviceTable });
  return busType === BUS.image ? async () => ({ unavailable: 'an attached image keeps no counters' }) : read;
}
