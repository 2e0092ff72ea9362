import { type BigIntStats, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from 'node:fs';

const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Reads /sys, /proc and /dev, or a recorded copy of them under `root`. What is missing reads as nothing. */
export class Sysfs {
  constructor(private readonly root = '') {}

  /** The path to open. With a recorded copy, no real device is opened. */
  locate(path: string): string {
    return this.root + path;
  }

  bytes(path: string): Buffer | undefined {
    return attempt(() => readFileSync(this.root + path));
  }

  text(path: string): string | undefined {
    return this.bytes(path)?.toString().trim() || undefined;
  }

  lines(path: string): string[] {
    return this.text(path)?.split('\n') ?? [];
  }

  number(path: string): number | undefined {
    const value = Number(this.text(path));
    return Number.isFinite(value) ? value : undefined;
  }

  list(path: string): string[] {
    const names = attempt(() => readdirSync(this.root + path)) ?? [];
    return names.sort(inNaturalOrder);
  }

  stat(path: string): BigIntStats | undefined {
    return attempt(() => statSync(this.root + path, { bigint: true }));
  }

  link(path: string): string | undefined {
    return attempt(() => readlinkSync(this.root + path));
  }

  resolve(path: string): string | undefined {
    return attempt(() => realpathSync.native(this.root + path).slice(this.root.length));
  }
}
