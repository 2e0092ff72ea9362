import type { Device, DeviceOptions } from '../device.js';
import type { Drive } from './drive.js';

export function healthReaderOf(drive: Drive, options: DeviceOptions): Device['readHealth'] {
  return async () => ({
    unavailable: `no collector reads ${drive.name}${options.deviceTable ? ' yet' : ''}`,
  });
}
