import { InputError } from '../../model/errors.js';
import { createLinuxPlatform } from './linux/platform.js';
import type { Platform } from './platform.js';
import { createPortablePlatform } from './portable/platform.js';
import { UNIX_SYSTEMS } from './portable/systems.js';
import { createWindowsPlatform } from './windows/platform.js';

function createPlatform(): Platform {
  const unix = UNIX_SYSTEMS[process.platform];
  if (['x64', 'arm64'].includes(process.arch)) {
    if (process.platform === 'linux') return createLinuxPlatform();
    if (process.platform === 'win32') return createWindowsPlatform();
    if (unix) return createPortablePlatform(unix);
  }
  throw new InputError(
    `Drives cannot be tested on ${process.platform} ${process.arch}. Use Linux, Windows, macOS or FreeBSD on x64 or arm64. Reports and simulated targets work here.`,
  );
}

let platform: Platform | undefined;

/** Nothing native is loaded before the first call. */
export function currentPlatform(): Platform {
  return (platform ??= createPlatform());
}
