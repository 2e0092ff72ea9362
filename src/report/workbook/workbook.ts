import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import ExcelJS from 'exceljs';
import type { Analysis } from '../../analysis/analysis.js';
import { limitsTable } from '../tables/limits.js';
import { rawData } from '../tables/raw-data.js';
import { finalScores, scoreDetails } from '../tables/scores.js';
import { addChartsSheet } from './charts-sheet.js';
import { chartsOf } from './charts.js';
import { embedCharts } from './embed-charts.js';
import { addSummarySheet } from './summary-sheet.js';
import { addTableSheet } from './table-sheet.js';

export async function workbookReport(analysis: Analysis): Promise<Uint8Array> {
  const stream = new PassThrough();
  const zip = buffer(stream);
  const workbook = new ExcelJS.stream.xlsx.WorkbookWriter({
    stream,
    useStyles: true,
    // Without them exceljs writes text as the result of a formula.
    useSharedStrings: true,
    zip: { zlib: { level: 3 } },
  });
  workbook.creator = workbook.lastModifiedBy = 'drivescore';
  workbook.views = [
    { x: 0, y: 0, width: 28_800, height: 16_000, firstSheet: 0, activeTab: 0, visibility: 'visible' },
  ];
  const names = analysis.drives.map(({ name }) => name);

  addSummarySheet(workbook, analysis);
  for (const table of [rawData, finalScores, scoreDetails])
    await addTableSheet(workbook, table(analysis), names);
  const { id, placed } = addChartsSheet(workbook, chartsOf(analysis));
  if (analysis.checks.length > 0) await addTableSheet(workbook, limitsTable(analysis), names);
  await workbook.commit();
  return placed.length > 0 ? embedCharts(await zip, id, placed) : zip;
}
