// The format is in fio's HOWTO, under "Log File Formats": milliseconds, value, direction, block size, offset.
// As in fio's own averaged logs, the last two are 0.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Drive } from '../../analysis/cohort/cohort.js';
import { RunError } from '../../model/errors.js';
import type { Series } from '../../model/results/series.js';
import type { StreamResult } from '../../model/results/stream-result.js';
import { KIB } from '../../model/units.js';
import { DIRECTIONS } from '../../model/workload/workload.js';
import { fileNamePart, testLabel } from '../../store/file-names.js';
import type { RunSource } from '../../store/run-source.js';
import { describeFileError } from '../../system/file-errors.js';

/** KiB a second, I/Os a second, and mean nanoseconds. A second without an I/O has no latency. */
const LOGS: Record<string, (series: Series, index: number) => number> = {
  bw: ({ bytes, intervalSeconds }, index) => bytes[index]! / KIB / intervalSeconds,
  iops: ({ ios, intervalSeconds }, index) => ios[index]! / intervalSeconds,
  lat: ({ ios, latencySumNs }, index) => (latencySumNs?.[index] ?? NaN) / ios[index]!,
};

function logText(stream: StreamResult, valueAt: (series: Series, index: number) => number): string {
  const entries = DIRECTIONS.flatMap((direction, code) => {
    const series = stream[direction]?.series;
    return (series?.ios ?? []).map((_, index) => ({
      milliseconds: Math.round((index + 1) * series!.intervalSeconds * 1000),
      value: Math.round(valueAt(series!, index)),
      code,
    }));
  });
  return entries
    .filter(({ value }) => Number.isFinite(value))
    .sort((a, b) => a.milliseconds - b.milliseconds)
    .map(({ milliseconds, value, code }) => `${milliseconds}, ${value}, ${code}, 0, 0\n`)
    .join('');
}

/** A folder for the drive, with `TEST_bw.N.log` and the like for its Nth stream. Returns how many logs it wrote. */
export async function writeFioLogs(
  root: string,
  source: RunSource,
  drive: Drive,
  number: number,
): Promise<number> {
  const label = drive.simulated && !/simulated/i.test(drive.name) ? '-simulated' : '';
  const directory = join(root, `${number}-${fileNamePart(drive.name)}${label}`);
  // The drive's own descriptions, since they are the sanitized ones.
  const descriptions = new Map(
    [...drive.tests.values()].map(({ facts, description }) => [facts['Test Ordinal'], description]),
  );
  let written = 0;
  for (const entry of source.tests()) {
    if ('problem' in entry || entry.test.status !== 'complete') continue;
    const { ordinal, streams } = entry.test;
    for (const [index, stream] of streams.entries()) {
      for (const [kind, valueAt] of Object.entries(LOGS)) {
        const text = logText(stream, valueAt);
        if (text === '') continue;
        const path = join(
          directory,
          `${testLabel(ordinal, descriptions.get(ordinal) ?? '')}_${kind}.${index + 1}.log`,
        );
        try {
          if (written++ === 0) await mkdir(directory, { recursive: true });
          await writeFile(path, text);
        } catch (error) {
          throw new RunError(describeFileError('write', path, error));
        }
      }
    }
  }
  return written;
}
