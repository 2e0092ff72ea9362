import type { Warning } from '../../../model/results/warnings.js';
import { formatBytes } from '../../../model/units.js';

/** For a verdict by a rule that counts only time. `freshBytes` is the policy's. */
export function flatStartDoubts(rule: string, writtenBytes: number, freshBytes: number): Warning[] {
  if (writtenBytes >= freshBytes) return [];
  const detail = `the ${rule} rule counts only time, and was met after ${formatBytes(writtenBytes)} of writes. Leaving a fresh drive's flat start takes about ${formatBytes(freshBytes)}, so writes may still run too fast`;
  return [{ kind: 'not-steady', detail }];
}
