// What a drive's own account of its health says against it.
import { describeLink, describeSlowLink, type Link, linkBytesPerSecond } from './drive-setup.js';
import type { FaultCounts, Health } from './health.js';
import type { Warning } from './warnings.js';

/**
 * Each counter's name, and the growth over a run beyond which it is damage. The allowances are those of OCP's suite
 * (ocp-diag-autoval-ssd, nvme_validate.json). The link and the heat are the host's as much as the drive's.
 */
const COUNTERS: Record<keyof FaultCounts, [name: string, allowance: number]> = {
  mediaErrors: ['media errors', 0],
  uncorrectableReads: ['uncorrectable reads', 0],
  pendingSectors: ['pending sectors', 0],
  badBlocks: ['bad blocks', 3],
  badSystemBlocks: ['bad system blocks', 3],
  endToEndErrors: ['end-to-end errors', 2],
  endToEndCorrected: ['corrected end-to-end errors', 2],
  linkErrors: ['link errors', Infinity],
  linkRetrains: ['link retrains', Infinity],
  hostLinkErrors: ['correctable PCIe errors', Infinity],
  hostLinkFailures: ['uncorrectable PCIe errors', Infinity],
  hotMinutes: ['minutes over the warning temperature', Infinity],
};
const LEAST_SPARE_PERCENT = 80;

/** By bit. */
const CRITICAL = [
  'spare blocks below their threshold',
  'temperature beyond a threshold',
  'reliability degraded',
  'read-only',
  'volatile memory backup failed',
  'persistent memory read-only',
];
const TEMPERATURE_BIT = 0b10;

function criticalText(bits: number): string {
  const names = CRITICAL.filter((_, bit) => (bits >> bit) & 1);
  return `critical warning 0x${bits.toString(16)}${names.length > 0 ? ` (${names.join(', ')})` : ''}`;
}

export interface HealthChange {
  /** Each makes the outcome `fail`. */
  damage: string[];
  warnings: Warning[];
}

/** Between two readings. The allowances count from `first`, so that slow decay cannot stay under them test by test. */
export function healthChange(first: Health, before: Health, after: Health): HealthChange {
  const [damage, doubts]: [string[], string[]] = [[], []];
  const raised = (after.criticalWarning ?? 0) & ~(before.criticalWarning ?? 0);
  if (raised) (raised === TEMPERATURE_BIT ? doubts : damage).push(`the drive raised ${criticalText(raised)}`);
  for (const [key, [name, allowance]] of Object.entries(COUNTERS)) {
    const [start, from, to] = [first, before, after].map(({ faults }) => faults?.[key as keyof FaultCounts]);
    if (from === undefined || to === undefined || to <= from) continue;
    (to - Math.min(from, start ?? from) > allowance ? damage : doubts).push(`${name} rose from ${from} to ${to}`);
  }
  const [from = 0, to = Infinity] = [before.sparePercent, after.sparePercent];
  if (to < from) (to <= LEAST_SPARE_PERCENT ? damage : doubts).push(`available spare fell from ${from}% to ${to}%`);

  const changes = [...damage, ...doubts];
  const warnings: Warning[] = changes.length > 0 ? [{ kind: 'health-changed', detail: changes.join('; ') }] : [];
  if (before.link && after.link && linkBytesPerSecond(after.link) < linkBytesPerSecond(before.link))
    warnings.push({ kind: 'slow-link', detail: `it fell from ${describeLink(before.link)} to ${describeLink(after.link)}` });
  return { damage, warnings };
}

/** Before a run. */
export function healthDoubts(health: Partial<Health>, link: Link | undefined = health.link): Warning[] {
  const { criticalWarning, sparePercent = 100, faults = {} } = health;
  const ills = [
    criticalWarning ? criticalText(criticalWarning) : [],
    sparePercent <= LEAST_SPARE_PERCENT ? `available spare ${sparePercent}%` : [],
    ...(['mediaErrors', 'uncorrectableReads', 'pendingSectors'] as const).map((key) =>
      faults[key] ? `${COUNTERS[key][0]} ${faults[key]}` : [],
    ),
  ].flat();
  const slow = describeSlowLink(link);
  return [
    ...(ills.length > 0 ? [{ kind: 'unhealthy', detail: ills.join(', ') } as const] : []),
    ...(slow ? [{ kind: 'slow-link', detail: slow } as const] : []),
  ];
}
