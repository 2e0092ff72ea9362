// The Open Compute Project's test and validation output, version 2.0 (opencomputeproject/ocp-diag-core, json_spec).
import type { Analysis } from '../../analysis/analysis.js';
import { type Drive, groupBy, type Measurement } from '../../analysis/cohort/cohort.js';
import type { LimitCheck } from '../../analysis/outcome/limits.js';
import { explain, type Judgement, type Outcome } from '../../analysis/outcome/outcome.js';
import type { FigureName } from '../../model/results/columns.js';
import { unitOf } from '../../model/results/figure-values.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { packageVersion } from '../../system/package.js';
import { checkText } from '../tables/limits.js';

type Artifact = Record<string, unknown>;
interface Step {
  name: string;
  status: 'COMPLETE' | 'ERROR' | 'SKIP';
  time?: string;
  artifacts: Artifact[];
}

const HARDWARE_ID = 'drive';

/** The format allows four pairs. It has none for a run that found nothing wrong and gives no verdict, but SKIP. */
const RUN_ENDS: Record<Outcome, Artifact> = {
  pass: { status: 'COMPLETE', result: 'PASS' },
  fail: { status: 'COMPLETE', result: 'FAIL' },
  incomplete: { status: 'ERROR', result: 'NOT_APPLICABLE' },
  unchecked: { status: 'SKIP', result: 'NOT_APPLICABLE' },
};
const STEP_ENDS = { complete: 'COMPLETE', failed: 'ERROR', skipped: 'SKIP' } as const;

const logOf = (warning: Warning): Artifact => ({
  log: { severity: 'WARNING', message: describeWarning(warning) },
});

function diagnosis(subject: string, result: string, message: string): Artifact {
  const type = result === 'pass' || result === 'fail' ? result.toUpperCase() : 'UNKNOWN';
  const verdict = `drivescore-${subject}-${result.replace(' ', '-')}`;
  return { diagnosis: { verdict, type, message, hardwareInfoId: HARDWARE_ID } };
}

function measurements(
  test: Measurement,
  checks: readonly LimitCheck[],
  hidden: ReadonlySet<string>,
): Artifact[] {
  const rows = [{ name: undefined, figures: test.figures }, ...test.streams];
  return rows.flatMap(({ name: stream, figures }) =>
    (Object.entries(figures) as [FigureName, number][]).flatMap(([column, value]) => {
      if (hidden.has(column) || !Number.isFinite(value)) return [];
      const validators = checks
        .filter(({ bound, result }) => !stream && bound.column === column && result !== 'not judged')
        .map(({ bound: { side, limit }, claim }) => ({
          name: claim?.name ?? 'limit',
          type: side === 'min' ? 'GREATER_THAN_OR_EQUAL' : 'LESS_THAN_OR_EQUAL',
          value: limit,
        }));
      const name = stream ? `${stream}: ${column}` : column;
      const bounded = validators.length > 0 && { validators };
      return { measurement: { name, value, unit: unitOf(column), ...bounded, hardwareInfoId: HARDWARE_ID } };
    }),
  );
}

function stepsOf(
  drive: Drive,
  checks: readonly LimitCheck[],
  judgement: Judgement,
  hidden: ReadonlySet<string>,
): Step[] {
  const byTest = groupBy(checks, ({ description }) => description);
  const tests = new Map([...drive.tests.values()].map((test) => [test.description, test]));
  const names = new Set([
    ...tests.keys(),
    ...drive.missing.map(({ description }) => description),
    ...byTest.keys(),
  ]);
  const steps = [...names].map((name): Step => {
    const [test, own = []] = [tests.get(name), byTest.get(name)];
    const failure = test?.warnings.find(({ kind }) => kind === 'test-failed');
    return {
      name,
      status: test
        ? STEP_ENDS[test.status]
        : own.some(({ value }) => value !== undefined)
          ? 'COMPLETE'
          : 'SKIP',
      time: test?.facts.Timestamp as string | undefined,
      artifacts: [
        ...(test ? measurements(test, own, hidden) : []),
        ...(test?.warnings ?? []).filter((warning) => warning !== failure).map(logOf),
        ...(failure ? [{ error: { symptom: 'test-failed', message: describeWarning(failure) } }] : []),
        ...own.map((check) => diagnosis(check.claim ? 'claim' : 'limit', check.result, checkText(check))),
      ],
    };
  });
  const artifacts = [diagnosis('outcome', judgement.outcome, explain(judgement, Infinity))];
  return [...steps, { name: 'Outcome', status: 'COMPLETE', time: drive.run.finishedAt, artifacts }];
}

function startOf({ name, run, simulated }: Drive, sanitized: boolean): Artifact {
  const { model, serial, firmware, path } = run.device;
  const identity = { partNumber: model, serialNumber: serial, revision: firmware, location: path };
  const host = sanitized ? undefined : run.host.name;
  const { recipe, target } = run.options ?? {};
  const words = [run.recipe?.name ?? recipe, '--target', target].map((word) => JSON.stringify(word));
  return {
    name: 'drivescore',
    version: run.drivescoreVersion ?? packageVersion(),
    commandLine: sanitized || !run.options ? 'drivescore report' : `drivescore run ${words.join(' ')}`,
    parameters: sanitized ? {} : { ...run.options, seed: run.seed },
    dutInfo: {
      dutInfoId: sanitized ? name : (serial ?? name),
      name: host ?? name,
      hardwareInfos: [{ hardwareInfoId: HARDWARE_ID, name, partType: 'drive', ...(!sanitized && identity) }],
    },
    metadata: { simulated },
  };
}

/** A whole test run for each drive, one after another. Times are those of the run, and never go back within one. */
export function ocpReport({ drives, checks, outcomes, hidden }: Analysis): Uint8Array {
  const byDrive = groupBy(checks, ({ drive }) => drive);
  const texts = drives.map((drive) => {
    const lines: string[] = [];
    let timeMs = Date.parse(drive.run.startedAt ?? '') || Date.now();
    const add = (artifact: Artifact, time = ''): void => {
      timeMs = Math.max(timeMs, Date.parse(time) || 0);
      lines.push(
        JSON.stringify({
          ...artifact,
          sequenceNumber: lines.length,
          timestamp: new Date(timeMs).toISOString(),
        }),
      );
    };
    const judgement = outcomes.get(drive)!;
    add({ schemaVersion: { major: 2, minor: 0 } });
    add({ testRunArtifact: { testRunStart: startOf(drive, hidden.size > 0) } });
    for (const warning of drive.warnings) add({ testRunArtifact: logOf(warning) });
    for (const [index, { name, status, time, artifacts }] of stepsOf(
      drive,
      byDrive.get(drive) ?? [],
      judgement,
      hidden,
    ).entries()) {
      for (const artifact of [{ testStepStart: { name } }, ...artifacts, { testStepEnd: { status } }])
        add({ testStepArtifact: { testStepId: String(index), ...artifact } }, time);
    }
    add({ testRunArtifact: { testRunEnd: RUN_ENDS[judgement.outcome] } });
    return Buffer.from(`${lines.join('\n')}\n`);
  });
  return Buffer.concat(texts);
}
