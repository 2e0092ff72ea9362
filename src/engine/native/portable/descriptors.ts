import { closeSync, constants, openSync } from 'node:fs';
import { errorCodeOf, InputError } from '../../../model/errors.js';
import type { OpenFile } from '../backend.js';
import type { OpenRequest, Platform } from '../platform.js';

export function openDescriptor(request: OpenRequest): number {
  const { region, access, direct, writeThrough } = request;
  const { O_RDONLY, O_RDWR, O_DIRECT, O_DSYNC, O_SYNC } = constants;
  const flags =
    (access === 'read' ? O_RDONLY : O_RDWR) |
    (direct ? O_DIRECT : 0) |
    (writeThrough ? (O_DSYNC ?? O_SYNC) : 0);
  try {
    return openSync(region.path, flags);
  } catch (error) {
    const code = errorCodeOf(error) ?? '';
    if (code === 'EINVAL' && direct) {
      throw new InputError(
        `The filesystem of ${region.path} refuses direct I/O (O_DIRECT). Choose a target on another filesystem, or set direct: false to measure through the page cache.`,
      );
    }
    if (access === 'write-if-allowed' && ['EACCES', 'EPERM', 'EROFS'].includes(code)) {
      return openDescriptor({ ...request, access: 'read' });
    }
    throw error;
  }
}

export function openStandIn({
  region,
  placement,
  namespace,
  writeThrough,
}: Parameters<Platform['openStandIn']>[0]): OpenFile {
  const handle = openSync('/dev/zero', 'r+');
  return {
    handle,
    region,
    placement,
    namespace,
    writeThrough,
    sizeBytes: () => Infinity,
    close: () => closeSync(handle),
  };
}
