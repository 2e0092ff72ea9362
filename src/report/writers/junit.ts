import type { Analysis } from '../../analysis/analysis.js';
import { type Drive, groupBy } from '../../analysis/cohort/cohort.js';
import type { LimitCheck } from '../../analysis/outcome/limits.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { boundText, findingText } from '../tables/limits.js';
import { escapeMarkup, XML_DECLARATION } from './markup.js';

interface Case {
  name: string;
  outcome?: 'failure' | 'error' | 'skipped';
  message?: string;
  output: string[];
}

const checkText = (check: LimitCheck): string => `${boundText(check)}: ${findingText(check)}`;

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

/** A case for each test, for each limit without a test, and for whatever kept tests from being read. */
function casesOf(drive: Drive, checks: readonly LimitCheck[]): Case[] {
  const byTest = groupBy(checks, ({ description }) => description);
  const warnings = new Map([...drive.tests.values()].map((test) => [test.description, test.warnings]));
  const names = new Set([...warnings.keys(), ...byTest.keys()]);
  const broken = drive.warnings.filter(({ kind }) => kind === 'damaged-file' || kind === 'run-incomplete');
  return [
    ...[...names].map((name) => caseOf(name, byTest.get(name) ?? [], warnings.get(name) ?? [])),
    ...broken.map((warning): Case => ({
      name: warning.kind,
      outcome: 'error',
      message: describeWarning(warning),
      output: [],
    })),
  ];
}

function totals(cases: readonly Case[]): string {
  const count = (outcome: Case['outcome']): number => cases.filter((each) => each.outcome === outcome).length;
  return `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
}

const outputXml = (lines: readonly string[]): string =>
  lines.length > 0 ? `<system-out>${lines.map(escapeMarkup).join('\n')}</system-out>` : '';

/** A suite for each drive. */
export function junitReport({ drives, checks }: Analysis): string {
  const byDrive = groupBy(checks, ({ drive }) => drive);
  const suites = drives.map((drive) => ({ drive, cases: casesOf(drive, byDrive.get(drive) ?? []) }));
  const lines = suites.flatMap(({ drive, cases }) => {
    const labelled =
      drive.simulated && !/simulated/i.test(drive.name) ? `${drive.name} (simulated)` : drive.name;
    const suite = escapeMarkup(labelled);
    return [
      `  <testsuite name="${suite}" ${totals(cases)}>`,
      ...cases.map(({ name, outcome, message = '', output }) => {
        const problem = outcome ? `<${outcome} message="${escapeMarkup(message)}"/>` : '';
        return `    <testcase classname="${suite}" name="${escapeMarkup(name)}">${problem}${outputXml(output)}</testcase>`;
      }),
      `  ${outputXml(drive.warnings.map(describeWarning))}</testsuite>`,
    ];
  });
  const all = totals(suites.flatMap(({ cases }) => cases));
  return `${XML_DECLARATION}<testsuites name="drivescore" ${all}>\n${lines.join('\n')}\n</testsuites>\n`;
}
