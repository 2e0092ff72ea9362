import { basename, extname } from 'node:path';
import { parseToolOutput } from '../../../parsers/tool-output.js';
import { BOUNDS } from '../../model/bounds.js';
import { FORMAT_VERSION } from '../../model/results.js';
import { readText } from '../../system/read-text.js';
import type { RunSource } from '../run-source.js';

export function openLooseFile(file: string): RunSource | undefined {
  const result = parseToolOutput(readText(file, BOUNDS.resultFileBytes).text, file);
  if (!result) return undefined;
  const testId = basename(file, extname(file));
  return {
    path: file,
    run: {
      formatVersion: FORMAT_VERSION,
      testId,
      status: 'complete',
      host: { name: result.hostName },
      device: { kind: 'unknown' },
      warnings: [],
    },
    tests: () =>
      result.tests.map(({ name, ...test }, index) => ({
        file,
        test: { ...test, formatVersion: FORMAT_VERSION, ordinal: index + 1, description: name ?? testId },
      })),
  };
}
