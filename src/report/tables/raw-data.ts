import { resolve } from 'node:path';
import type { Analysis } from '../../analysis/analysis.js';
import type { Drive, Measured, Measurement } from '../../analysis/cohort/cohort.js';
import { thinPercentiles } from '../../analysis/figures/metrics.js';
import { friendlyName } from '../../analysis/names.js';
import { describeWarning, type Warning } from '../../model/results/warnings.js';
import { rawColumns } from './raw-columns.js';
import type { Row, Table } from './table.js';

/** What the drive's counters say is of the whole test, and would be counted again in each stream's row. */
const NOT_PER_STREAM = {
  'Drive Write Amplification Low': undefined,
  'Drive Write Amplification High': undefined,
  'Throttle Events': undefined,
  'Throttle Time': undefined,
};

function driveCells(drive: Drive, number: number): Row['cells'] {
  const { device, host } = drive.run;
  return {
    'Display Name': drive.name,
    'User Capacity (GB)': device.capacityBytes && device.capacityBytes / 1e9,
    Directory: resolve(drive.path),
    'Unique Device ID': number,
    'Friendly Name': friendlyName(drive),
    'Device Model': device.model,
    'Firmware Version': device.firmware,
    'Serial Number': device.serial,
    Host: host.name,
  };
}

function warningCells(warnings: readonly Warning[]): Row['cells'] {
  return {
    Warnings: [...new Set(warnings.map(({ kind }) => kind))].join(', '),
    Notes: [...new Set(warnings.map(describeWarning))].join(' '),
  };
}

function measuredRow(
  shared: Row['cells'],
  { shape, figures, unjudged = {}, margins }: Measured,
  warnings: Warning[],
): Required<Row> {
  const cells: Row['cells'] = Object.assign({}, shared, shape, figures, unjudged, warningCells(warnings));
  for (const rate of ['IOPS Total', 'MB/sec Total'] as const) {
    const [value, margin] = [figures[rate], margins[rate]];
    if (value === undefined || margin === undefined) continue;
    cells[`${rate} Low`] = Math.max(0, value * (1 - margin));
    cells[`${rate} High`] = value * (1 + margin);
  }
  const unsure = [...thinPercentiles(figures), ...Object.keys(unjudged)];
  return { cells, tones: Object.fromEntries(unsure.map((metric) => [metric, 'unsure'])) };
}

function* testRows(analysis: Analysis, drive: Drive, cells: Row['cells'], test: Measurement): Iterable<Row> {
  const shared = {
    ...cells,
    ...test.facts,
    'Test Description': test.description,
    Status: test.status,
    Target: 'Total',
  };
  // A damaged file says nothing about the tests that could be read.
  const warnings = [...drive.warnings.filter(({ kind }) => kind !== 'damaged-file'), ...test.warnings];
  const total = measuredRow(shared, test, warnings);
  Object.assign(total.tones, analysis.outliers.get(test), test.status === 'failed' && { Status: 'bad' });
  yield total;
  for (const stream of test.streams) {
    const own = warnings.filter((warning) => (warning.stream ?? stream.name) === stream.name);
    yield measuredRow({ ...shared, ...NOT_PER_STREAM, Target: stream.name }, stream, own);
  }
}

export function rawData(analysis: Analysis): Table {
  const { drives, hidden } = analysis;
  const rareScopes = (['Trim', 'Flush'] as const).filter((scope) =>
    drives.some(({ tests }) => [...tests.values()].some(({ figures }) => figures[`IOs ${scope}`])),
  );
  return {
    name: 'Raw Data',
    columns: rawColumns({ rareScopes, sanitized: hidden.size > 0 }),
    *rows() {
      for (const [index, drive] of drives.entries()) {
        const cells = driveCells(drive, index);
        for (const test of drive.tests.values()) yield* testRows(analysis, drive, cells, test);
      }
    },
  };
}

export function outlierTable({ drives, outliers, hidden }: Analysis): Table {
  return {
    name: 'Outliers',
    columns: [
      ...['Display Name', 'Test Description', 'Metric', 'Outlier'].map((name) => ({
        name,
        kind: 'text' as const,
      })),
      { name: 'Value', kind: 'milliseconds' },
    ],
    *rows() {
      for (const drive of drives) {
        for (const test of drive.tests.values()) {
          for (const [metric, tone] of Object.entries(outliers.get(test) ?? {})) {
            if (hidden.has(metric)) continue;
            const value = test.figures[metric as keyof typeof test.figures];
            const cells = { 'Display Name': drive.name, 'Test Description': test.description };
            yield {
              cells: { ...cells, Metric: metric, Outlier: tone, Value: value },
              tones: { Outlier: tone },
            };
          }
        }
      }
    },
  };
}
