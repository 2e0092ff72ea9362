import { createLogUpdate } from 'log-update';
import { printable } from '../../model/text/printable.js';
import type { Ending } from '../../rack/rack.js';
import type { RunEvent } from '../../runner/status.js';
import { hasLiveTerminal } from '../run/live-view.js';
import { statusLine, testLine } from '../run/status-text.js';
import { say, warn } from '../terminal/messages.js';
import { briefStatus, endingText } from './rack-text.js';

const REDRAW_MS = 200;
/** Longer than for one drive, as each of tens writes its own line. */
const PLAIN_INTERVAL_MS = 30_000;

export interface RackView {
  show(name: string, event: RunEvent): void;
  end(ending: Ending): void;
  close(): void;
}

/** One line for each drive, cut to the terminal so that redrawing never scrolls it. */
export function rackFrame(lines: readonly string[], columns: number, rows: number): string {
  const room = Math.max(2, rows - 1);
  const shown =
    lines.length > room ? [...lines.slice(0, room - 1), `and ${lines.length - room + 1} more`] : lines;
  return shown.map((line) => printable(line).slice(0, columns - 1)).join('\n');
}

/** Progress on stderr: redrawn in place on a terminal, plain lines that begin with the drive's name otherwise. */
export function createRackView(names: readonly string[], verbose: boolean): RackView {
  const redraw = hasLiveTerminal() ? createLogUpdate(process.stderr, { showCursor: true }) : undefined;
  const width = Math.max(...names.map(({ length }) => length));
  const drives = new Map(names.map((name) => [name, { text: 'starting', mark: '', phase: '', saidMs: 0 }]));
  const line = (name: string, text: string): string =>
    `${name.padEnd(width)}  ${drives.get(name)!.mark}${text}`;
  const draw = (): void => {
    const lines = [...drives].map(([name, { text }]) => line(name, text));
    redraw?.(rackFrame(lines, process.stderr.columns || 80, process.stderr.rows || 24));
  };
  const timer = redraw && setInterval(draw, REDRAW_MS).unref();

  return {
    show(name, event) {
      const drive = drives.get(name)!;
      if (event.type === 'start') drive.mark = event.simulated ? '[simulated] ' : '';
      else if (event.type === 'status') {
        drive.text = briefStatus(event);
        const [phase, nowMs] = [`${event.step} ${event.phase}`, performance.now()];
        const isDue = phase !== drive.phase || nowMs - drive.saidMs >= (verbose ? 900 : PLAIN_INTERVAL_MS);
        if (redraw || !isDue) return;
        Object.assign(drive, { phase, saidMs: nowMs });
        say(line(name, statusLine(event)));
      } else {
        redraw?.clear();
        if (event.type === 'warning') warn(`${name}: ${event.message}`);
        else say(line(name, testLine(event)));
      }
    },
    end(ending) {
      drives.get(ending.name)!.text = ending.state;
      redraw?.clear();
      say(line(ending.name, endingText(ending)));
    },
    close() {
      clearInterval(timer);
      redraw?.clear();
    },
  };
}
