// What the report gives the page's scripts. Both sides are checked against these types.
import type { FigureName } from '../../model/results/columns.js';

export interface PageRate {
  name: string;
  intervalSeconds: number;
  megabytesPerSecond: number[];
}

export interface PageApproach {
  verdict: 'steady' | 'not-steady' | 'assumed';
  rule: string;
  ageingSeconds?: number;
  seconds: number[];
  window?: [number, number];
  streams: { name: string; unit: string; rounds: number[] }[];
}

/** JSON turns a gap in a list into null. */
type Gap = null | undefined;

export interface PageResult {
  /** By `PageData.metrics`. */
  figures: (number | Gap)[];
  /** A letter for each metric: a good or bad outlier, unsure, or `-`. */
  tones: string;
  margin?: number;
  /** Places in `PageData.notes`. */
  notes: number[];
  unplaced?: boolean;
  total?: PageRate;
  streams?: PageRate[];
  approach?: PageApproach;
}

export interface PageDrive {
  name: string;
  /** By `PageData.tests`. */
  results: (PageResult | Gap)[];
}

export type SweepAxis = 'depth' | 'size';

export interface PageSweep {
  label: string;
  xs: number[];
  tests: number[];
}

export interface PagePlot {
  title: string;
  xTitle: string;
  yTitle: string;
  logarithmic?: boolean;
  xLogarithmic?: boolean;
  xs: (string | number)[];
  series: { name: string; place: number; values: (number | Gap)[] }[];
}

export interface PageData {
  simulated: boolean;
  metrics: FigureName[];
  percentiles: Record<string, number>;
  colors: string[];
  tests: string[];
  /** The summary's line charts, in the order of their places on the page. */
  plots: PagePlot[];
  /** The most telling first. The first `charted` start ticked. */
  drives: PageDrive[];
  charted: number;
  allDrives: number;
  notes: string[];
  sweeps: Record<SweepAxis, PageSweep[]>;
  /** The same load without placement and with it, as places in `tests`. */
  placements: [number, number][];
}
