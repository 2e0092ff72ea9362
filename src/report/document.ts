// What a report holds, before any format draws it.
import type { Analysis } from '../analysis/analysis.js';
import type { Table, Tone } from './tables/table.js';
import type { junitXml } from './writers/junit.js';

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
  /** Of a ranking: each bar's own, as RGB. */
  colors?: string[];
}

export interface Line {
  text: string;
  tone?: Tone;
}

/** A part of the summary. The terminal leaves out its hint and its charts. */
export interface Section {
  title: string;
  /** The terminal shows the title too. */
  titled?: boolean;
  hint?: string;
  lines?: Line[];
  table?: Table;
  /** Small print under the table, which the terminal shows too. */
  footnote?: string;
  charts?: Chart[];
  /** `urgent` could change the decision. `detail` is a click away, where it is long. */
  weight?: 'urgent' | 'detail';
  /** Too much for a terminal. */
  filesOnly?: boolean;
}

export interface Document {
  analysis: Analysis;
  /** That drives are simulated. */
  notice?: string;
  headline: string;
  tone?: Tone;
  reasons: string[];
  /** The recipe, dates and hosts. */
  context: string;
  sections: Section[];
  /** The data, which JSON has whole. */
  tables: Table[];
  /** Those of them that are sheets of the workbook. CSV has the first. */
  sheets: Table[];
  /** For the workbook's own sheet of them. */
  charts: Chart[];
  /** For JUnit, in place of a suite for each run. */
  suites?: Parameters<typeof junitXml>[0];
  /** For OCP's output, in place of the runs' own outcomes. */
  judged?: Pick<Analysis, 'drives' | 'outcomes' | 'checks'>;
}
