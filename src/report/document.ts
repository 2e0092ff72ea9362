// What a report holds, before any format draws it.
import type { Analysis } from '../analysis/analysis.js';
import type { Drive } from '../analysis/cohort/cohort.js';
import { SERIES_COLORS } from './palette.js';
import type { Table, Tone } from './tables/table.js';

export interface Chart {
  title: string;
  /**
   * `ranking` is horizontal bars and `columns` upright ones. `curves` joins evenly spaced labels, and `lines` has
   * rising numbers for its `xs`.
   */
  kind: 'ranking' | 'columns' | 'curves' | 'lines';
  xTitle: string;
  yTitle: string;
  logarithmic?: boolean;
  xLogarithmic?: boolean;
  xs: (string | number)[];
  /** `place` picks the colour, so that a drive has the same one on every chart. */
  series: { name: string; place: number; values: (number | undefined)[] }[];
}

export interface Line {
  text: string;
  tone?: Tone;
}

/** A part of the summary. The terminal leaves out its hint and its charts. */
export interface Section {
  title: string;
  hint?: string;
  lines?: Line[];
  table?: Table;
  charts?: Chart[];
}

export interface Charted {
  drive: Drive;
  name: string;
  place: number;
}

/** The best drives, as many as there are colours. */
export function chartedDrives({ standings }: Analysis): Charted[] {
  return standings
    .slice(0, SERIES_COLORS.length)
    .map(({ drive }, place) => ({ drive, name: drive.name, place }));
}
