import type { IoFault } from '../../model/errors.js';
import { FORMAT_VERSION, type TestResult } from '../../model/results/results.js';
import type { CheckedTest } from '../plan/check-step.js';
import { choosePlacement } from '../plan/placement.js';
import type { RunContext } from '../run-context.js';
import type { DescribedTest } from './step-settings.js';

/** What was measured, and how the drive was brought there. */
export type Findings = Partial<TestResult> & Pick<TestResult, 'streams' | 'warnings'>;

function header({
  ordinal,
  description,
  limits,
  discardResults,
  answer,
  fitted,
  settings,
}: DescribedTest): Omit<TestResult, 'status' | 'streams' | 'warnings'> {
  return {
    formatVersion: FORMAT_VERSION,
    ordinal,
    description,
    limits,
    answer,
    fitted,
    settings,
    discarded: discardResults || undefined,
  };
}

export function completeResult(test: CheckedTest, findings: Findings, context: RunContext): TestResult {
  const { background } = context;
  const placement = choosePlacement(test.streams, context);
  return {
    ...header(test),
    status: 'complete',
    ...findings,
    placement: placement && { mechanism: placement.route?.mechanism, placed: placement.route !== undefined },
    background: background.descriptions.length > 0 ? background.descriptions : undefined,
    warnings: [...test.warnings, ...findings.warnings, ...background.warnings],
  };
}

/** A test without figures still says what it was to run, so that its row can stand, empty, in the report. */
export function emptyResult(test: CheckedTest, status: 'skipped' | 'failed', plannedSeconds = 1): TestResult {
  const streams = test.streams.map(({ name, workload }) => {
    const { ioLimitBytes } = workload;
    // JSON has no Infinity, which stands for "the whole range" until the range is known.
    return {
      name,
      workload: { ...workload, ioLimitBytes: ioLimitBytes === Infinity ? undefined : ioLimitBytes },
      seconds: plannedSeconds,
    };
  });
  return { ...header(test), status, streams, warnings: test.warnings };
}

export function failureOf(
  { message, details }: IoFault,
  phase: string,
  atSeconds: number,
): TestResult['failure'] {
  return { ...details, message, phase, atSeconds, time: new Date().toISOString() };
}
