import type { Device, DeviceOptions } from '../../device.js';
import { createHealthReader } from '../../health/reader.js';
import type { Sysfs } from '../sysfs.js';
import { nodeOf } from '../topology.js';
import type { Drive } from './drive.js';
import { readLink, readLinkErrors } from './link.js';

/** `drive` is a whole disk. */
export function healthReaderOf(
  sysfs: Sysfs,
  drive: Drive,
  { deviceTable }: DeviceOptions,
): Device['readHealth'] {
  const { name, transport } = drive;
  const read = createHealthReader({ path: nodeOf(name), transport, deviceTable });
  if (/^(loop|dm-|md|z?ram|vd|xvd|nbd)/.test(name))
    return async () => ({ unavailable: `${nodeOf(name)} is a virtual device, which keeps no counters` });
  return async () => {
    const health = await read();
    if ('unavailable' in health) return health;
    const faults = { ...health.faults, ...readLinkErrors(sysfs, drive) };
    return { ...health, faults, link: readLink(sysfs, drive) };
  };
}
