import { basename } from 'node:path';
import { matchesDescription } from '../analysis/cohort/test-pattern.js';
import { isSheetFor } from '../analysis/outcome/data-sheet.js';
import { didYouMean } from '../model/text/suggest.js';
import { readCriteria } from '../report/settings/criteria.js';
import type { RunSettings } from '../runner/options.js';
import type { Plan } from '../runner/plan/plan.js';

/** Reads the limits and the data sheet, and says now what would keep the run from passing days later. */
export function checkCriteria({ limits, dataSheet }: RunSettings, { tests, target, files }: Plan): string[] {
  const { limitRules, dataSheets } = readCriteria({ limitsFile: limits, dataSheetFile: dataSheet });
  const descriptions = tests.filter(({ discarded }) => !discarded).map(({ description }) => description);
  const strays = limitRules
    .map(({ pattern }) => pattern)
    .filter((pattern) => !descriptions.some((description) => matchesDescription(pattern, description)));
  return [
    ...[...new Set(strays)].map(
      (pattern) =>
        `${limits}: no planned test is "${pattern}", so its limits cannot be met.${didYouMean(pattern, descriptions)}`,
    ),
    ...dataSheets.flatMap((sheet) => {
      if (!isSheetFor(sheet, target.model))
        return `${sheet.path} is for "${sheet.model}", and this drive is "${target.model}", so it is not held to the sheet.`;
      if (files.some((file) => basename(file) === 'data-sheet.ts')) return [];
      return `${sheet.path}: only a claim that a test measures as vendors do is judged. The recipe data-sheet measures them all.`;
    }),
  ];
}
