import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseSmartctlText } from '../../../parsers/health/smartctl-text.js';
import {
  parseStorageTool,
  parseBackground,
  parseLogman,
  parsePowerWatts,
  parsePrecondition,
  parseSmartctlIdentity,
  parseSmartctlTime,
  parseWmic,
} from '../../../parsers/storscore/side-files.js';
import { parseToolOutput } from '../../../parsers/tool-output.js';
import { type ToolTest } from '../../../parsers/tool-result.js';
import { InputError, messageOf } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Health } from '../../model/results/health.js';
import { type DeviceIdentity, FORMAT_VERSION, type TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import { sumOf } from '../../model/sum.js';
import { readText } from '../../system/read-text.js';
import type { RunSource, TestEntry } from '../run-source.js';

const TEST_LOG = /^test-(.+)\.txt$/i;

/** Any file but a test's log may be missing; one that is damaged costs only what it held. */
type ReadSideFile = <T>(
  name: string,
  parse: (text: string, path: string) => T,
  warnings: Warning[],
) => T | undefined;

/** People name their own logs `test-1.txt` too; StorScore's begin with the command that made them. */
export function isStorScoreDirectory(directory: string, names: readonly string[]): boolean {
  const log = names.find((name) => TEST_LOG.test(name));
  if (names.some((name) => /^(wmic|smart)\.txt$/i.test(name))) return log !== undefined;
  const beginsWithCommand = (text: string): boolean => /^\s*(diskspd|sqlio2?)\.exe /i.test(text);
  return log !== undefined && sideFileReader(directory, names)(log, beginsWithCommand, []) === true;
}

function sideFileReader(directory: string, names: readonly string[]): ReadSideFile {
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  return (name, parse, warnings) => {
    const actual = byLowerCase.get(name.toLowerCase());
    if (actual === undefined) return undefined;
    const path = join(directory, actual);
    try {
      return parse(readText(path, BOUNDS.resultFileBytes).text, path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push({ kind: 'damaged-file', detail: error.message });
      return undefined;
    }
  };
}

function parseLog(text: string, path: string): ToolTest[] {
  const result = parseToolOutput(text, path);
  if (result) return result.tests;
  throw new InputError(`${path} is not a DiskSpd or SQLIO log. Restore it from a copy.`);
}

function parseWarmup(text: string, path: string): TestResult['warmup'] {
  const { streams, failure } = parseLog(text, path)[0]!;
  if (failure) throw new InputError(`${path}: ${failure.message}`);
  const directions = streams.flatMap(({ read, write }) => [read ?? [], write ?? []].flat());
  return {
    seconds: streams[0]!.seconds,
    ios: sumOf(directions.map(({ ios }) => ios)),
    bytes: sumOf(directions.map(({ bytes }) => bytes)),
  };
}

function parseHealth(text: string, path: string): Health {
  return /^.*StorageTool/i.test(text) ? parseStorageTool(text) : parseSmartctlText(text, path);
}

function sideFacts(name: string, read: ReadSideFile, warnings: Warning[]): Partial<TestResult> {
  const before = read(`smart-before-${name}.txt`, parseHealth, warnings);
  const after = read(`smart-after-${name}.txt`, parseHealth, warnings);
  const precondition = read(`precondition-${name}.txt`, parsePrecondition, warnings);
  if (precondition && precondition.verdict !== 'steady') {
    const detail =
      precondition.verdict === 'assumed'
        ? 'StorScore assumed it after a set amount of work'
        : 'StorScore gave up';
    warnings.push({ kind: 'not-steady', detail });
  }
  const { verdict, seconds } = precondition ?? {};
  return {
    ...read(`logman-pruned-${name}.csv`, parseLogman, warnings),
    steadyState:
      verdict && seconds !== undefined
        ? { rule: 'storscore', verdict, seconds, roundEndSeconds: [], streams: [] }
        : undefined,
    warmup: read(`warmup-${name}.txt`, parseWarmup, warnings),
    counters: before && after && { before: { health: before }, after: { health: after } },
    background: read(`background-${name}.txt`, parseBackground, warnings),
    powerWatts: read(`power-${name}.csv`, parsePowerWatts, warnings),
    partitionBytes: read(`wmic-${name}.txt`, parseWmic, warnings)?.partitionBytes,
  };
}

/** As StorScore orders them: by smartctl's clock where it ran, since copying a directory can change files' times. */
function logsInOrder(
  directory: string,
  names: readonly string[],
  read: ReadSideFile,
): { file: string; name: string; time?: string }[] {
  const logs = names.flatMap((fileName) => {
    const name = TEST_LOG.exec(fileName)?.[1];
    if (name === undefined) return [];
    const file = join(directory, fileName);
    const time =
      read(`smart-before-${name}.txt`, parseSmartctlTime, []) ??
      statSync(file, { throwIfNoEntry: false })?.mtime.toISOString();
    return [{ file, name, time }];
  });
  return logs.sort(
    (a, b) => Date.parse(a.time ?? '') - Date.parse(b.time ?? '') || (a.name < b.name ? -1 : 1),
  );
}

export function openStorScoreDirectory(directory: string, names: readonly string[]): RunSource {
  const read = sideFileReader(directory, names);
  const runWarnings: Warning[] = [];
  const wmic = read('wmic.txt', parseWmic, runWarnings);
  const stated = Object.entries(wmic?.device ?? {}).filter(([, value]) => value !== undefined);
  const device: DeviceIdentity = {
    kind: 'disk',
    ...read('smart.txt', parseSmartctlIdentity, runWarnings),
    ...Object.fromEntries(stated),
  };
  return {
    path: directory,
    run: {
      formatVersion: FORMAT_VERSION,
      testId: basename(resolve(directory)),
      status: 'complete',
      host: {},
      device,
      warnings: runWarnings,
    },
    *tests(): Iterable<TestEntry> {
      let ordinal = 0;
      for (const { file, name, time } of logsInOrder(directory, names, read)) {
        let entries: TestEntry[];
        try {
          const warnings: Warning[] = [];
          const side = sideFacts(name, read, warnings);
          entries = parseLog(readText(file, BOUNDS.resultFileBytes).text, file).map((span, index) => {
            const test: TestResult = {
              ...side,
              ...span,
              formatVersion: FORMAT_VERSION,
              ordinal: ++ordinal,
              description: index === 0 ? name : `${name} (time span ${index + 1})`,
              startedAt: span.startedAt ?? time,
              cpuPercent: side.cpuPercent ?? span.cpuPercent,
              // StorScore's oldest results do not record the partition, which then took the whole drive.
              partitionBytes: side.partitionBytes ?? wmic?.partitionBytes ?? device.capacityBytes,
              warnings: [...span.warnings, ...warnings],
            };
            return { file, test };
          });
        } catch (error) {
          entries = [{ file, problem: messageOf(error) }];
        }
        yield* entries;
      }
    },
  };
}
