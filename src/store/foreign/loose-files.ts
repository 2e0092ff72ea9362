import { basename, dirname, extname, resolve } from 'node:path';
import { isFioHistogramLog, parseFioHistogramLog } from '../../../parsers/fio/log-histogram.js';
import { fioLogsTests, type NamedLog } from '../../../parsers/fio/log-test.js';
import { isFioLog, parseFioLog, parseFioLogName } from '../../../parsers/fio/log.js';
import { parseToolOutput } from '../../../parsers/tool-output.js';
import { distinctNames, type ToolResult, type ToolTest } from '../../../parsers/tool-result.js';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { FORMAT_VERSION } from '../../model/results/results.js';
import { formatBlockSize } from '../../model/units.js';
import { readText } from '../../system/read-text.js';
import type { RunSource } from '../run-source.js';

/** One invocation of another tool: its report, or the logs that share a name. */
export interface LooseResult extends ToolResult {
  file: string;
  stem: string;
}

/** Earlier reports and prose may quote a tool's output, and are not worth reading. */
const NEVER_RESULTS = /\.(xlsx|html?|md|pdf|png|zip)$/i;

/** `passOver` is told of each file that gives no result, with the reason if it looked like one. */
export function readLooseFiles(
  files: readonly string[],
  passOver: (file: string, problem?: string) => void,
): LooseResult[] {
  const results: LooseResult[] = [];
  const logSets = new Map<string, { result: LooseResult; logs: NamedLog[] }>();

  function addLog(file: string, text: string): void {
    const named = parseFioLogName(basename(file));
    // Only a histogram log is known by its content.
    const name = isFioHistogramLog(text)
      ? ({ stem: basename(file, extname(file)), job: '1', ...named, kind: 'clat_hist' } as const)
      : named;
    if (!name)
      throw new InputError(
        `${file} looks like a fio log, but its name does not say of what. End it in _bw.log, _iops.log or _lat.log.`,
      );
    const log =
      name.kind === 'clat_hist' ? parseFioHistogramLog(text, file) : parseFioLog(text, file, name.kind);
    const key = `${resolve(dirname(file))}/${name.stem}`;
    if (!logSets.has(key)) {
      const result = { file, stem: name.stem || 'fio', tests: [] };
      logSets.set(key, { result, logs: [] });
      results.push(result);
    }
    logSets.get(key)!.logs.push({ ...log, ...name });
  }

  for (const file of files) {
    try {
      const text = NEVER_RESULTS.test(file) ? '' : readText(file, BOUNDS.resultFileBytes).text;
      const result = parseToolOutput(text, file);
      if (result) results.push({ ...result, file, stem: basename(file, extname(file)) });
      else if (isFioLog(text) || parseFioLogName(basename(file))) addLog(file, text);
      else passOver(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      passOver(file, error.message);
    }
  }
  for (const { result, logs } of logSets.values()) result.tests.push(...fioLogsTests(logs));
  return results;
}

/** As StorScore's matrix names its tests, so that like workloads in different files are compared. */
function workloadName({ streams }: ToolTest): string | undefined {
  const names = new Set(
    streams.map(({ workload: { writePercentage, blockSizeBytes, accessPattern, queueDepth } }) =>
      writePercentage !== undefined && blockSizeBytes && accessPattern && queueDepth
        ? `${100 - writePercentage}-reads-${writePercentage}-writes-${formatBlockSize(blockSizeBytes)}-${accessPattern}-QD${queueDepth}`
        : undefined,
    ),
  );
  const [name] = names;
  if (name === undefined || names.size > 1) return undefined;
  return streams.length > 1 ? `${streams.length}x-${name}` : name;
}

function looseRun(
  path: string,
  testId: string,
  results: readonly LooseResult[],
  describe: (test: ToolTest, result: LooseResult) => string,
): RunSource {
  const found = results.flatMap((result) => result.tests.map((test) => ({ result, test })));
  const descriptions = distinctNames(found.map(({ test, result }) => describe(test, result)));
  const entries = found.map(({ result, test: { name, ...test } }, index) => ({
    file: result.file,
    test: {
      ...test,
      formatVersion: FORMAT_VERSION,
      ordinal: index + 1,
      description: descriptions[index]!,
    } as const,
  }));
  const host = { name: results.find(({ hostName }) => hostName)?.hostName };
  return {
    path,
    run: {
      formatVersion: FORMAT_VERSION,
      testId,
      status: 'complete',
      host,
      device: { kind: 'unknown' },
      warnings: [],
    },
    tests: () => entries,
  };
}

/** A file named by itself is a drive, and its tests are named for their jobs or workloads. */
export function fileRun(result: LooseResult): RunSource {
  return looseRun(
    result.file,
    result.stem,
    [result],
    (test) => test.name ?? workloadName(test) ?? result.stem,
  );
}

/** A folder of loose files is a drive, and its tests are named for their files. */
export function folderRun(directory: string, results: readonly LooseResult[]): RunSource {
  return looseRun(directory, basename(resolve(directory)), results, (test, { stem, tests }) => {
    const part = tests.length > 1 ? (test.name ?? workloadName(test)) : undefined;
    return part === undefined ? stem : `${stem}: ${part}`;
  });
}
