import { PRIVATE_COLUMNS } from '../../analysis/cohort/sanitize.js';
import { ASKED_COLUMNS, metricsOf, type Scope } from '../../model/results/columns.js';
import { type Column, type ColumnKind, columnsOf } from './table.js';

const RATE_KINDS: Record<string, ColumnKind> = {
  'MB/sec': 'hundredths',
  IOPS: 'whole',
  IOs: 'whole',
  GB: 'hundredths',
};

const scopeColumns = (scope: Scope): Column[] =>
  metricsOf(scope).map((metric) => ({
    name: `${metric} ${scope}`,
    kind: RATE_KINDS[metric] ?? 'milliseconds',
  }));

const TEST_COLUMNS = columnsOf({
  'Display Name': 'text',
  'User Capacity (GB)': 'tenths',
  'Partition Size (GB)': 'tenths',
  'Test Description': 'text',
  Target: 'text',
  Timestamp: 'time',
  'Test Ordinal': 'plain',
  'Steady-State Time': 'whole',
  'Steady-State Error': 'percent',
  'R Mix': 'percent',
  'W Mix': 'percent',
  'Access Size': 'plain',
  Alignment: 'plain',
  'Access Type': 'text',
  QD: 'plain',
  Compressibility: 'percent',
  'Warmup MB/sec Total': 'hundredths',
  'Background Processes': 'text',
});

const OTHER_COLUMNS = columnsOf({
  'DWPD 3yr': 'hundredths',
  'DWPD 5yr': 'hundredths',
  'CPU Util': 'percent',
  'Measured QD': 'hundredths',
  'System Power (W)': 'tenths',
  'IO Generator': 'text',
  'Smart Collector': 'text',
  'Raw Capacity (GiB)': 'tenths',
  Overprovisioning: 'percent',
  'Wear Range Before': 'plain',
  'Wear Range After': 'plain',
  'Filesystem Write Amplification': 'hundredths',
  'Drive Write Amplification': 'hundredths',
  'Total Write Amplification': 'hundredths',
  'Rated PE Cycles': 'whole',
  'NAND Writes (GB)': 'hundredths',
  'NAND Write BW (MB/sec)': 'hundredths',
  'Log File': 'prose',
  Directory: 'text',
  'Unique Device ID': 'plain',
  'Friendly Name': 'text',
  'Device Model': 'text',
  'Model Family': 'text',
  'Firmware Version': 'text',
  'Serial Number': 'text',
  Notes: 'prose',
  // StorScore's columns end here.
  Host: 'text',
  Status: 'text',
  Warnings: 'text',
  'MiB/sec Total': 'hundredths',
  'IOPS Total Low': 'whole',
  'IOPS Total High': 'whole',
  'MB/sec Total Low': 'hundredths',
  'MB/sec Total High': 'hundredths',
  'Drive Write Amplification Low': 'hundredths',
  'Drive Write Amplification High': 'hundredths',
  'Max Temperature (C)': 'plain',
  'Throttle Events': 'plain',
  'Throttle Time': 'plain',
  'Steady State': 'text',
  'Purge Method': 'text',
  Placement: 'text',
  'IO Backend': 'text',
  'Target Percentile': 'plain',
  'Target Latency': 'milliseconds',
  'Avg Replay Lag': 'milliseconds',
  'Max Replay Lag': 'milliseconds',
  Preparation: 'text',
  'Requested Rate (IOPS)': 'tenths',
  'Requested Rate (MB/sec)': 'hundredths',
  'Verified (GB)': 'hundredths',
  'Verified Range (%)': 'hundredths',
  'Endurance (TBW)': 'figure',
  ...Object.fromEntries(ASKED_COLUMNS.map((name) => [name, 'figure'])),
});

/** The trim and flush columns come last, and only when a test has any, so that the others never move. */
export function rawColumns({ rareScopes, sanitized }: { rareScopes: Scope[]; sanitized: boolean }): Column[] {
  return [
    ...TEST_COLUMNS,
    ...(['Total', 'Read', 'Write'] as const).flatMap(scopeColumns),
    ...OTHER_COLUMNS.filter(({ name }) => !sanitized || !PRIVATE_COLUMNS.includes(name)),
    ...rareScopes.flatMap(scopeColumns),
  ];
}
