import type { DiskSummary } from '../../device/platform.js';
import { listDisks } from '../../device/select-disks.js';
import { printable } from '../../model/text/printable.js';
import { formatBytes } from '../../model/units.js';

const COLUMNS: Record<string, (disk: DiskSummary) => string | undefined> = {
  Path: ({ path }) => path,
  Model: ({ model }) => model,
  Serial: ({ serial, namespaceId }) => serial && `${serial}${namespaceId ? ` ns ${namespaceId}` : ''}`,
  Size: ({ sizeBytes }) => formatBytes(sizeBytes),
  Type: ({ type }) => type,
  Sectors: ({ logicalSectorBytes, physicalSectorBytes }) => `${logicalSectorBytes}/${physicalSectorBytes}`,
  Mounts: ({ mounts }) => mounts.join(', '),
  Testable: ({ testable, reasons }) => (testable ? 'yes' : `no: ${reasons[0]}`),
};

function tableOf(disks: DiskSummary[]): string {
  const columns = Object.entries(COLUMNS).map(([heading, cellOf]) => {
    const cells = [heading, ...disks.map((disk) => printable(cellOf(disk) || '-'))];
    const width = Math.max(...cells.map((cell) => cell.length));
    return cells.map((cell) => cell.padEnd(width));
  });
  const row = (index: number): string =>
    columns
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd();
  return Array.from({ length: disks.length + 1 }, (_, index) => `${row(index)}\n`).join('');
}

export async function showDisks(filter: string | undefined, json: boolean): Promise<void> {
  const disks = await listDisks(filter);
  if (json) process.stdout.write(`${JSON.stringify(disks, undefined, 2)}\n`);
  else if (disks.length > 0) process.stdout.write(tableOf(disks));
  else process.stderr.write(filter === undefined ? 'No disks were found.\n' : 'No disk passes the filter.\n');
}
