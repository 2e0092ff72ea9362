import type { Analysis } from '../../analysis/analysis.js';
import { type Drive, groupBy } from '../../analysis/cohort/cohort.js';
import type { LimitCheck } from '../../analysis/outcome/limits.js';
import { explain, type Judgement } from '../../analysis/outcome/outcome.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { checkText } from '../tables/limits.js';
import { escapeMarkup, XML_DECLARATION } from './markup.js';

interface Case {
  name: string;
  outcome?: 'failure' | 'error' | 'skipped';
  message?: string;
  output: string[];
}

interface Suite {
  name: string;
  cases: Case[];
  properties?: Record<string, string>;
  output?: string[];
}

function caseOf(name: string, checks: readonly LimitCheck[], warnings: readonly Warning[]): Case {
  const output = [...checks.map(checkText), ...warnings.map(describeWarning)];
  const because = (kind: Warning['kind']): Warning | undefined =>
    warnings.find((warning) => warning.kind === kind);
  const [failed, skipped] = [because('test-failed'), because('test-skipped')];
  const missed = checks.filter(({ result }) => result !== 'pass');
  if (failed) return { name, outcome: 'error', message: describeWarning(failed), output };
  if (missed.length > 0)
    return { name, outcome: 'failure', message: missed.map(checkText).join(' '), output };
  return skipped ? { name, outcome: 'skipped', message: describeWarning(skipped), output } : { name, output };
}

/** A case for each test, for each limit without a test, and for whatever else keeps the run from passing. */
function casesOf(
  drive: Drive,
  checks: readonly LimitCheck[],
  judgement: Judgement,
  hasLimits: boolean,
): Case[] {
  const byTest = groupBy(checks, ({ description }) => description);
  const warnings = new Map([...drive.tests.values()].map((test) => [test.description, test.warnings]));
  const names = new Set([...warnings.keys(), ...byTest.keys()]);
  const broken = drive.warnings.filter(({ kind }) => kind === 'damaged-file' || kind === 'run-incomplete');
  const cases = [
    ...[...names].map((name) => caseOf(name, byTest.get(name) ?? [], warnings.get(name) ?? [])),
    ...broken.map((warning): Case => ({
      name: warning.kind,
      outcome: 'error',
      message: describeWarning(warning),
      output: [],
    })),
  ];
  const { outcome, reasons } = judgement;
  const red = new Set(
    cases.filter((each) => each.outcome === 'error' || each.outcome === 'failure').map(({ name }) => name),
  );
  const unshown = reasons.some(
    ({ kind, test }) =>
      (kind === 'fault' || kind === 'health') &&
      !cases.some((each) => each.name === test && each.outcome === 'error'),
  );
  if (unshown || (red.size === 0 && outcome !== 'pass' && (hasLimits || outcome !== 'unchecked'))) {
    const message = `${outcome}: ${explain(judgement, Infinity)}`;
    cases.push({ name: 'Outcome', outcome: outcome === 'fail' ? 'failure' : 'error', message, output: [] });
  }
  return cases;
}

function totals(cases: readonly Case[]): string {
  const count = (outcome: Case['outcome']): number => cases.filter((each) => each.outcome === outcome).length;
  return `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
}

const outputXml = (lines: readonly string[]): string =>
  lines.length > 0 ? `<system-out>${lines.map(escapeMarkup).join('\n')}</system-out>` : '';

export function junitXml(suites: readonly Suite[]): string {
  const lines = suites.flatMap(({ name: title, cases, properties = {}, output = [] }) => {
    const suite = escapeMarkup(title);
    const pairs = Object.entries(properties).map(
      ([key, value]) => `<property name="${key}" value="${escapeMarkup(value)}"/>`,
    );
    return [
      `  <testsuite name="${suite}" ${totals(cases)}>`,
      ...(pairs.length > 0 ? [`    <properties>${pairs.join('')}</properties>`] : []),
      ...cases.map(({ name, outcome, message = '', output: own }) => {
        const problem = outcome ? `<${outcome} message="${escapeMarkup(message)}"/>` : '';
        return `    <testcase classname="${suite}" name="${escapeMarkup(name)}">${problem}${outputXml(own)}</testcase>`;
      }),
      `  ${outputXml(output)}</testsuite>`,
    ];
  });
  const all = totals(suites.flatMap(({ cases }) => cases));
  return `${XML_DECLARATION}<testsuites name="drivescore" ${all}>\n${lines.join('\n')}\n</testsuites>\n`;
}

/** A suite for each drive. */
export function junitReport({ drives, checks, outcomes, hasLimits }: Analysis): string {
  const byDrive = groupBy(checks, ({ drive }) => drive);
  const suiteOf = (drive: Drive): Suite => {
    const judgement = outcomes.get(drive)!;
    return {
      name: drive.simulated && !/simulated/i.test(drive.name) ? `${drive.name} (simulated)` : drive.name,
      cases: casesOf(drive, byDrive.get(drive) ?? [], judgement, hasLimits),
      properties: { outcome: judgement.outcome },
      output: drive.warnings.map(describeWarning),
    };
  };
  return junitXml(drives.map(suiteOf));
}
