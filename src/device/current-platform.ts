import type { Platform } from './platform.js';

export async function currentPlatform(): Promise<Platform> {
  if (process.platform === 'linux') return (await import('./linux/platform.js')).linux;
  if (process.platform === 'win32') return (await import('./windows/platform.js')).windows;
  return (await import('./portable/platform.js')).portable;
}
