import { InputError } from '../../model/errors.js';
import { findTool, type ToolRunner } from '../../system/tool.js';
import type { Sysfs } from './sysfs.js';

/** The machine, as disk code sees it. Tests pass a recorded one. */
export interface Host {
  sysfs: Sysfs;
  run: ToolRunner;
}

const PACKAGES: Record<string, string> = {
  sfdisk: 'fdisk',
  'mkfs.ext4': 'e2fsprogs',
  'mkfs.xfs': 'xfsprogs',
};

export function requireTools(names: readonly string[], purpose: string): void {
  const missing = names.find((name) => findTool(name) === undefined);
  if (missing === undefined) return;
  throw new InputError(
    `${missing} is needed to ${purpose}, and is not installed. Install the package ${PACKAGES[missing] ?? 'util-linux'}.`,
  );
}

export function requireRoot(purpose: string): void {
  if (process.geteuid?.() !== 0) throw new InputError(`Only root may ${purpose}. Run it with sudo.`);
}
