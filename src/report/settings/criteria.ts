import type { Criteria } from '../../analysis/outcome/judge.js';
import { readDataSheet } from './data-sheet-file.js';
import { readLimitsFile } from './limits-file.js';

export interface CriteriaFiles {
  limitsFile?: string;
  /** Each run is held to the sheets that are for its model. */
  dataSheetFile?: string | readonly string[];
}

/** Throws an InputError that names the line. Call it before a run, so that a slip is not found days later. */
export function readCriteria({
  limitsFile,
  dataSheetFile = [],
}: CriteriaFiles): Required<Omit<Criteria, 'sanitized'>> {
  return {
    limitRules: limitsFile === undefined ? [] : readLimitsFile(limitsFile),
    dataSheets: [dataSheetFile].flat().map((path) => readDataSheet(path)),
  };
}
