import type { Warning } from '../../model/results/warnings.js';
import { PATH, secretsPattern } from '../../model/text/hide.js';
import { testKey } from '../figures/measurement.js';
import { counted, letters, unusedName } from '../names.js';
import { cohortTests, type Drive } from './cohort.js';

/** What StorScore keeps from third parties, and our columns of the same kind. */
export const PRIVATE_COLUMNS = [
  'Raw Capacity (GiB)',
  'Overprovisioning',
  'Wear Range Before',
  'Wear Range After',
  'Filesystem Write Amplification',
  'Drive Write Amplification',
  'Total Write Amplification',
  'Rated PE Cycles',
  'NAND Writes (GB)',
  'NAND Write BW (MB/sec)',
  'Log File',
  'Directory',
  'Unique Device ID',
  'Friendly Name',
  'Device Model',
  'Model Family',
  'Firmware Version',
  'Serial Number',
  'Notes',
  'Host',
  'Drive Write Amplification Low',
  'Drive Write Amplification High',
  'Implied WAF (estimate)',
];

function secretsOf({ run, path, tests }: Drive): (string | undefined)[] {
  const { model, serial, firmware, uniqueId } = run.device;
  const families = [...tests.values()].map(({ facts }) => facts['Model Family'] as string | undefined);
  const host = run.host.name;
  const places = [path, run.device.path, run.recipe?.path, run.testId];
  return [model, serial, firmware, uniqueId, host, host?.split('.')[0], ...places, ...families];
}

/** A recipe can put the model or a path into a description, with any case and any separators. */
function scrubber(drives: readonly Drive[]): (text: string) => string {
  const secrets = secretsPattern(drives.flatMap(secretsOf));
  const scrubbed = new Map<string, string>();
  return (text) => {
    if (!scrubbed.has(text)) scrubbed.set(text, text.replace(secrets, '[hidden]').replace(PATH, '[path]'));
    return scrubbed.get(text)!;
  };
}

/** Scrubs names that must stay distinct. */
function renamer(scrub: (text: string) => string): (identity: string, text?: string) => string {
  const [names, taken] = [new Map<string, string>(), new Set<string>()];
  return (identity, text = identity) => {
    const name = names.get(identity) ?? unusedName(scrub(text), (candidate) => taken.has(candidate));
    names.set(identity, name);
    taken.add(name);
    return name;
  };
}

const FREE_TEXT_SETTINGS = ['command', '--io-generator-args', 'deviceMap'];

/** A command line, or a generator's arguments, can name anything. Equal ones stay equal. */
function methodScrubber(): (method: string) => string {
  const numbers = new Map<string, number>();
  return (method) =>
    JSON.stringify(JSON.parse(method), (key, value: unknown) => {
      if (!FREE_TEXT_SETTINGS.includes(key)) return value;
      const text = JSON.stringify(value);
      if (!numbers.has(text)) numbers.set(text, numbers.size + 1);
      return `variant ${numbers.get(text)}`;
    });
}

/**
 * Renames the drives, and clears the free text that is shown. The tables leave out PRIVATE_COLUMNS.
 * Returns the real name and directory behind each `Device A`.
 */
export function sanitize(drives: readonly Drive[]): Record<string, string> {
  const scrub = scrubber(drives);
  const testName = renamer(scrub);
  for (const { key, description } of cohortTests(drives)) testName(key, description);
  const scrubMethod = methodScrubber();
  const key: Record<string, string> = {};
  for (const [index, drive] of drives.entries()) {
    const name = `Device ${letters(index)}`;
    key[name] = `${drive.name} (${drive.path})`;
    drive.name = name;
    drive.warnings = drive.warnings.map(({ kind }) => ({ kind }));
    for (const test of drive.missing) test.description = testName(test.key, test.description);
    for (const setback of drive.setbacks) {
      if (typeof setback.place === 'string') setback.place = testName(testKey(setback.place), setback.place);
    }
    for (const test of [...drive.tests.values(), ...drive.discarded.values()]) {
      test.method = scrubMethod(test.method);
      const streamName = renamer(scrub);
      const { facts, curves, answer } = test;
      for (const key of ['question', 'at', 'axis', 'line', 'enough'] as const) {
        const text = answer?.[key];
        if (typeof text === 'string') answer![key] = scrub(text);
      }
      test.description = testName(test.key, test.description);
      for (const stream of [
        ...test.streams,
        ...(curves?.streams ?? []),
        ...(curves?.approach?.streams ?? []),
      ])
        stream.name = streamName(stream.name);
      test.warnings = test.warnings.map(({ kind, stream }): Warning => ({
        kind,
        stream: stream && streamName(stream),
      }));
      if (facts['Smart Collector']) facts['Smart Collector'] = scrub(String(facts['Smart Collector']));
      // A command line can name anything, in any way.
      if (facts['Background Processes'])
        facts['Background Processes'] = counted(
          String(facts['Background Processes']).split('; ').length,
          'task',
        );
    }
  }
  return key;
}
