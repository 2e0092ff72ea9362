import { printable } from '../../model/text/printable.js';
import { formatSeconds } from '../../model/units.js';
import type { RunEvent, RunStatus } from '../../runner/status.js';

/** Three significant digits or more, with thousands marked the same in every locale. */
function figure(value: number): string {
  return value.toLocaleString(
    'en-US',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export function ratesText({ iops, megabytesPerSecond, latencyMs }: Partial<RunStatus>): string {
  if (iops === undefined || megabytesPerSecond === undefined) return '';
  return `${figure(iops)} IOPS, ${figure(megabytesPerSecond)} MB/s${latencyMs === undefined ? '' : `, ${figure(latencyMs)} ms`}`;
}

export function stepText({ step, steps, description }: RunStatus): string {
  return printable(`Step ${step} of ${steps}: ${description}`);
}

export function phaseText({ phase, detail }: RunStatus): string {
  return printable(detail ? `${phase} (${detail})` : phase);
}

export function timeLeftText({ secondsLeft }: RunStatus): string {
  return `about ${formatSeconds(Math.max(1, Math.round(secondsLeft)))} left`;
}

/** The whole status on one line. */
export function statusLine(status: RunStatus): string {
  const percent = (status.fraction ?? 0) >= 0.01 ? ` ${Math.floor(100 * status.fraction!)}%` : '';
  return [stepText(status), phaseText(status) + percent, ratesText(status), timeLeftText(status)]
    .filter(Boolean)
    .join(' | ');
}

export function testLine({ description, status, figures }: Extract<RunEvent, { type: 'test' }>): string {
  const rates = ratesText({
    iops: figures['IOPS Total'],
    megabytesPerSecond: figures['MB/sec Total'],
    latencyMs: figures['Avg Latency Total'],
  });
  return printable(`${description}: ${status === 'complete' ? rates || 'no I/O completed' : status}`);
}
