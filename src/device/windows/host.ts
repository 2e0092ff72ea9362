import { InputError } from '../../model/errors.js';
import type { ToolRunner } from '../../system/tool.js';
import type { DriveFacts } from '../../system/windows/drive-facts.js';
import type { Lock } from '../platform.js';

/** The machine, as disk code sees it. Tests pass a model of one. */
export interface Host {
  run: ToolRunner;
  isAdministrator(): boolean;
  factsOf(disk: number): DriveFacts;
  /** Keeps other runs off the disk, until released or the process dies. Undefined when another holds it. */
  tryLock(disk: number): Lock | undefined;
  /** A name of the disk that Node's own file functions can open. */
  fileOf(disk: number): string;
  /** Opens the disk, calls `check`, and trims through that handle, which no other drive can take over. */
  discard(disk: number, sizeBytes: number, check: () => Promise<unknown>, signal: AbortSignal): Promise<void>;
}

export function requireAdministrator(host: Host, purpose: string): void {
  if (host.isAdministrator()) return;
  throw new InputError(`Only an administrator may ${purpose}. Use a terminal that was run as administrator.`);
}

export function requireOptIn(experimental: boolean): void {
  if (experimental) return;
  throw new InputError(
    'Changing disks and images on Windows has not been tried on real Windows. Read docs/windows.md and add --experimental, or test a volume such as E:.',
  );
}
