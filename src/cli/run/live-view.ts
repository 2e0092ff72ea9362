import { createLogUpdate } from 'log-update';
import type { RunEvent, RunStatus } from '../../runner/status.js';
import { say, warn } from '../terminal/messages.js';
import { phaseText, ratesText, statusLine, stepText, testLine, timeLeftText } from './status-text.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
/** A week's log stays a few megabytes. */
const PLAIN_INTERVAL_MS = 10_000;

export interface LiveView {
  show(event: RunEvent): void;
  close(): void;
}

export function hasLiveTerminal(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb';
}

function bar(fraction: number | undefined): string {
  if (fraction === undefined) return '';
  const filled = Math.round(BAR_WIDTH * Math.min(1, fraction));
  return `[${'#'.repeat(filled)}${'-'.repeat(BAR_WIDTH - filled)}] ${Math.floor(100 * fraction)}%`;
}

function frame(status: RunStatus, mark: string): string {
  const lines = [
    `${mark}${stepText(status)}  (${timeLeftText(status)})`,
    `  ${phaseText(status)}  ${bar(status.fraction)}`,
    `  ${ratesText(status)}`,
  ];
  return lines.join('\n');
}

/** Progress on stderr: redrawn in place on a terminal, plain lines otherwise. */
export function createLiveView(verbose: boolean): LiveView {
  const redraw = hasLiveTerminal() ? createLogUpdate(process.stderr, { showCursor: true }) : undefined;
  const intervalMs = redraw ? REDRAW_MS : verbose ? 900 : PLAIN_INTERVAL_MS;
  let [mark, shownPhase, shownMs] = ['', '', 0];

  function showStatus(status: RunStatus): void {
    const [phase, nowMs] = [`${status.step} ${status.phase}`, performance.now()];
    if (phase === shownPhase && nowMs - shownMs < intervalMs) return;
    [shownPhase, shownMs] = [phase, nowMs];
    if (redraw) redraw(frame(status, mark));
    else say(mark + statusLine(status));
  }

  return {
    show(event) {
      if (event.type === 'status') return showStatus(event);
      redraw?.clear();
      if (event.type === 'warning') warn(event.message);
      else if (event.type === 'test') say(mark + testLine(event));
      else {
        mark = event.simulated ? '[simulated] ' : '';
        say(`Results: ${event.directory}`);
      }
    },
    close: () => redraw?.clear(),
  };
}
