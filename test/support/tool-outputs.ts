import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseToolOutput } from '../../parsers/tool-output.js';
import { createReport } from '../../src/index.js';
import { streamFigures, testFigures } from '../../src/model/results/figures.js';
import { packagePath } from '../../src/system/package.js';
import { scratchDirectory } from './scratch.js';

export const toolFixture = (name) => readFileSync(packagePath('test/fixtures/tools', name), 'utf8');

/** Each test in another tool's output, with its `total` row and a row for each stream. */
export function toolTests(text) {
  return parseToolOutput(text, 'out').tests.map((test) => ({
    ...test,
    total: testFigures(test),
    rows: test.streams.map((stream) => streamFigures([stream])),
  }));
}

/** The `Raw Data` rows of a report on these paths. */
export async function reportedRows(...inputs) {
  const output = join(scratchDirectory(), 'report.json');
  await createReport({ inputs, outputs: [output] });
  return JSON.parse(readFileSync(output, 'utf8'))['Raw Data'];
}

/** One direction of a job of 10 s in fio's JSON. Its percentiles are of completion: the median at the mean, 99% at twice that. */
export function fioDirection(iops, { completionNs = 900_000, submissionNs = 0, seconds = 10 } = {}) {
  const latency = (mean) => ({ min: mean / 2, max: mean * 4, mean });
  return {
    ...{
      io_bytes: iops * seconds * 4096,
      io_kbytes: iops * seconds * 4,
      iops,
      runtime: seconds * 1000,
      total_ios: iops * seconds,
    },
    slat_ns: latency(submissionNs),
    clat_ns: {
      ...latency(completionNs),
      percentile: { '50.000000': completionNs, '99.000000': 2 * completionNs },
    },
    lat_ns: latency(completionNs + submissionNs),
  };
}

export const fioJob = (jobname, options, rest) => ({
  jobname,
  groupid: 0,
  error: 0,
  'job options': options,
  ...rest,
});

export const fioJson = (jobs, timestamp = 1_700_000_000) =>
  `${JSON.stringify({ 'fio version': 'fio-3.33', timestamp, 'global options': { direct: '1' }, jobs })}\n`;

/** Each row is a time, a direction and the counts by bin. */
export const histogramLog = (rows, binCount) =>
  rows
    .map(
      ([timeMs, direction, counts]) =>
        `${[timeMs, direction, 4096, ...Array.from({ length: binCount }, (_, bin) => counts[bin] ?? 0)].join(', ')}\n`,
    )
    .join('');
