import { analyze } from '../analysis/analysis.js';
import { findChanges } from '../analysis/changes/changes.js';
import { groupModels } from '../analysis/models/models.js';
import { findOddities } from '../analysis/models/odd-units.js';
import { tellApart } from '../analysis/names.js';
import { InputError } from '../model/errors.js';
import { formatOf, writeOutputs } from './outputs.js';
import { readInputs } from './read-inputs.js';
import { readPolicies } from './settings/policy-file.js';
import { comparisonDocument } from './summary/comparison-document.js';
import { textSummary } from './writers/text.js';

export interface CompareOptions {
  /** A run or a folder of runs, of any tool that a report reads. */
  before: string | readonly string[];
  after: string | readonly string[];
  /** In percent: 5 or `'5%'`, which is the default. */
  tolerance?: number | string;
  outputs?: readonly string[];
}

/** A row of the table `Changes`. */
export interface ComparedFigure {
  description: string;
  /** `Total`, or a stream's name. */
  workload: string;
  metric: string;
  before?: number;
  after?: number;
  changePercent?: number;
  result: 'worse' | 'better' | 'same' | 'missing';
}

export interface CompareOutcome {
  files: string[];
  /** Whether anything is `worse` or `missing`. */
  regressed: boolean;
  /** Worst first. */
  changes: ComparedFigure[];
  summary: string;
  problems: string[];
}

function toleranceShare(given: number | string): number {
  const percent = Number(/^\s*(\d+\.?\d*|\.\d+)\s*%?\s*$/.exec(String(given))?.[1]);
  if (percent < 100) return percent / 100;
  throw new InputError(`The tolerance "${given}" is not a percentage under 100. Write it like 5%.`);
}

/** Finds what got worse and better, and writes each output. Bad input throws an InputError before that. */
export async function compare(options: CompareOptions): Promise<CompareOutcome> {
  const { outputs = [] } = options;
  const tolerance = toleranceShare(options.tolerance ?? 5);
  const wanted = { margins: [], tails: true, curves: outputs.some((output) => formatOf(output) === '.html') };
  const problems: string[] = [];
  const [before, after] = (['before', 'after'] as const).map((side) => {
    const read = readInputs([options[side]].flat(), wanted, outputs);
    problems.push(...read.problems);
    for (const drive of read.drives) drive.name += ` (${side})`;
    return read.drives;
  });
  const sides = { before: before!, after: after! };
  const drives = [...sides.before, ...sides.after];
  tellApart(drives);
  const changes = findChanges(sides, tolerance);
  if (changes.length === 0)
    throw new InputError(`${[options.before].flat().join(', ')} holds no finished test to compare with.`);
  const analysis = analyze(drives, {
    ...readPolicies([]),
    outlierMethod: 3,
    limitRules: [],
    sanitized: false,
  });
  // A unit is odd only beside those of its own side.
  analysis.oddities = [sides.before, sides.after].flatMap((own) =>
    findOddities(groupModels(own, false), analysis.tests, analysis.hidden),
  );
  const document = comparisonDocument({ ...sides, analysis, changes, tolerance });
  await writeOutputs(outputs, document);
  const figures = Array.from(document.tables[0]!.rows(), ({ cells }) => ({
    ...{ description: cells['Test Description'], workload: cells.Workload ?? 'Total', metric: cells.Metric },
    ...{ before: cells.Before, after: cells.After, changePercent: cells.Change, result: cells.Result },
  })) as ComparedFigure[];
  return {
    files: [...outputs],
    regressed: document.tone === 'bad',
    changes: figures,
    summary: textSummary(document),
    problems,
  };
}
