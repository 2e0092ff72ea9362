import type { Device, DeviceOptions } from '../../device.js';
import { createHealthReader } from '../../health/reader.js';
import { nodeOf } from '../topology.js';
import type { Drive } from './drive.js';

/** `drive` is a whole disk. */
export function healthReaderOf(
  { name, transport }: Drive,
  { deviceTable }: DeviceOptions,
): Device['readHealth'] {
  const read = createHealthReader({ path: nodeOf(name), transport, deviceTable });
  return /^(loop|dm-|md|z?ram|vd|xvd|nbd)/.test(name)
    ? async () => ({ unavailable: `${nodeOf(name)} is a virtual device, which keeps no counters` })
    : read;
}
