import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { z } from 'zod';
import { InputError, messageOf } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import {
  FORMAT_VERSION,
  type RunRecord,
  runRecordSchema,
  type TestResult,
  testResultSchema,
} from '../model/results/results.js';
import { readText } from '../system/read-text.js';
import { EARLIER_FILE_PATTERN, RUN_FILE, TEST_FILE_PATTERN } from './file-names.js';
import type { RunSource, SetAside, TestEntry } from './run-source.js';

class NewerFormat extends InputError {}
export class DamagedFile extends InputError {}

function readStored<T>(path: string, schema: z.ZodType<T>): T {
  const { text } = readText(path, BOUNDS.resultFileBytes);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new DamagedFile(`${path} is damaged: it is not whole JSON. Restore it from a copy.`);
  }
  const version = (json as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new NewerFormat(
      `${path} has results format ${version}, and this drivescore reads up to ${FORMAT_VERSION}. Upgrade drivescore.`,
    );
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0]!;
  throw new DamagedFile(
    `${path} is damaged at "${issue.path.join('.')}": ${issue.message}. Restore it from a copy.`,
  );
}

export function readRunRecord(directory: string): RunRecord {
  return readStored(join(directory, RUN_FILE), runRecordSchema);
}

export function readTestResult(file: string): TestResult {
  return readStored(file, testResultSchema);
}

/** Paths by ordinal, in order. */
export function testFiles(directory: string): Map<number, string> {
  const entries = readdirSync(directory).flatMap((name): [number, string][] => {
    const ordinal = TEST_FILE_PATTERN.exec(name)?.[1];
    return ordinal === undefined ? [] : [[Number(ordinal), join(directory, name)]];
  });
  return new Map(entries.sort(([a], [b]) => a - b));
}

export function isRunDirectory(directory: string): boolean {
  try {
    return readdirSync(directory).some((name) => name === RUN_FILE || TEST_FILE_PATTERN.test(name));
  } catch {
    return false;
  }
}

/** The tests are the days of work: without its run.json they are still reported, under the directory's name. */
function runRecordOrStandIn(directory: string): RunRecord {
  try {
    return readRunRecord(directory);
  } catch (error) {
    if (error instanceof NewerFormat) throw error;
    return {
      formatVersion: FORMAT_VERSION,
      testId: basename(resolve(directory)),
      status: 'interrupted',
      host: {},
      device: { kind: 'unknown' },
      warnings: [{ kind: 'damaged-file', detail: messageOf(error) }],
    };
  }
}

function readEntry(file: string): TestEntry {
  try {
    return { file, test: readTestResult(file) };
  } catch (error) {
    return { file, problem: messageOf(error) };
  }
}

/** One of our own results directories, finished or not. */
export function openRunDirectory(directory: string): RunSource {
  return {
    path: directory,
    run: runRecordOrStandIn(directory),
    *tests(onSetAside): Iterable<TestEntry> {
      for (const name of onSetAside ? readdirSync(directory).sort() : []) {
        const why = EARLIER_FILE_PATTERN.exec(name)?.[1];
        if (why) onSetAside?.(readEntry(join(directory, name)), why as SetAside);
      }
      for (const file of testFiles(directory).values()) {
        const entry = readEntry(file);
        if ('test' in entry && entry.test.discarded) onSetAside?.(entry, 'discarded');
        else yield entry;
      }
    },
  };
}
