import { cohortTests } from '../analysis/cohort/cohort.js';
import { tellApart } from '../analysis/names.js';
import { judge, type JudgedRun, runOutcomes } from '../analysis/outcome/judge.js';
import type { Figures } from '../model/results/columns.js';
import { describeWarning } from '../model/results/warnings.js';
import { readInputs } from './read-inputs.js';
import { type CriteriaFiles, readCriteria } from './settings/criteria.js';

export interface TestFigures {
  description: string;
  status: 'complete' | 'failed' | 'skipped';
  /** Its `Total` row. */
  figures: Figures;
  /** Empty unless it has several. */
  streams: { name: string; figures: Figures }[];
  warnings: string[];
}

export interface RunFigures extends JudgedRun {
  model?: string;
  serial?: string;
  firmware?: string;
  capacityBytes?: number;
  simulated: boolean;
  tests: TestFigures[];
  warnings: string[];
}

/** The figures and outcome of each run that `createReport` would find at these paths. Writes nothing. */
export function readResults(inputs: string | readonly string[], options: CriteriaFiles = {}): RunFigures[] {
  const criteria = { ...readCriteria(options), sanitized: false };
  const { drives } = readInputs([inputs].flat(), { margins: [], curves: false });
  tellApart(drives);
  return runOutcomes(judge(drives, cohortTests(drives), criteria)).map((judged, index) => {
    const { run, simulated, tests, warnings } = drives[index]!;
    const { model, serial, firmware, capacityBytes } = run.device;
    return {
      ...{ ...judged, model, serial, firmware, capacityBytes, simulated },
      tests: Array.from(tests.values(), ({ description, status, figures, streams, warnings: own }) => ({
        ...{ description, status, figures },
        streams: streams.map((stream) => ({ name: stream.name, figures: stream.figures })),
        warnings: own.map(describeWarning),
      })),
      warnings: warnings.map(describeWarning),
    };
  });
}
