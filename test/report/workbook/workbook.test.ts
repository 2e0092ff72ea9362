import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { chartedCohort, driveAt, report } from '../../support/cohorts.js';
import { cellAt, loadWorkbook, workbookParts } from '../../support/workbooks.js';

const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

test('the workbook opens on its conclusion, and Raw Data is ready to filter and pivot', async () => {
  const inputs = [10_000, 10_100, 9900, 30_000, 100].map((iops, index) =>
    driveAt(`Drive ${index}`, { one: iops }),
  );
  const { paths } = await report(inputs, { formats: ['xlsx'] });
  const workbook = await loadWorkbook(paths.xlsx);
  expect(workbook.worksheets.map(({ name }) => name)).toEqual([
    'Summary',
    'Charts',
    'Raw Data',
    'Final Scores',
    'Score Details',
    'Models',
  ]);
  expect(workbook.views[0].activeTab).toBe(0);
  expect(workbook.worksheets[0].getCell('A1').value).toBe('Drive 3 is the best of 5 drives');

  const sheet = workbook.getWorksheet('Raw Data');
  expect(sheet.views).toMatchObject([{ state: 'frozen', xSplit: 1, ySplit: 1 }]);
  expect(sheet.autoFilter).toBe(`A1:${sheet.lastColumn.letter}6`);
  expect(cellAt(sheet, 1, 'IOPS Total')).toMatchObject({ value: 10_000, numFmt: '#,##0' });
  expect(cellAt(sheet, 1, 'Avg Latency Total')).toMatchObject({ value: 0.1, numFmt: '#,##0.000' });
  expect(cellAt(sheet, 1, 'IOPS Write').value).toBeNull();
  const fills = [1, 4, 5].map((row) => cellAt(sheet, row, 'IOPS Total').fill?.fgColor?.argb);
  expect(fills).toEqual([undefined, 'FFC6EFCE', 'FFFFC7CE']);
  expect(cellAt(sheet, 1, '9-nines Percentile Total').font.italic).toBe(true);
});

test('each chart draws the cells that it refers to', async () => {
  const { paths } = await report(chartedCohort(), { formats: ['xlsx'] });
  const sheet = (await loadWorkbook(paths.xlsx)).getWorksheet('Charts');
  const charts = Object.entries(workbookParts(paths.xlsx)).flatMap(([name, xml]) =>
    name.startsWith('xl/charts/') ? xml : [],
  );
  const numbers = {};
  for (const xml of charts) {
    for (const [, column, first, cache] of xml.matchAll(
      /<c:f>Charts!\$([A-Z]+)\$(\d+)[^<]*<\/c:f>(.*?)Ref>/g,
    )) {
      for (const [, index, value] of cache.matchAll(/idx="(\d+)"><c:v>([^<]*)/g))
        expect(String(sheet.getCell(`${column}${Number(first) + Number(index)}`).value)).toBe(value);
    }
    numbers[all(xml, /<a:t>([^<]*)/g)[0]] = all(xml, /<c:val>(.*?)<\/c:val>/g).map((series) =>
      all(series, /<c:v>([^<]*)/g).map(Number),
    );
  }
  expect(numbers['IOPS: 4K random reads'][0]).toEqual([10_000, 20_000, 40_000]);
  expect(numbers['MB/s: random reads, depth 1'][0]).toEqual([40.96, 163.84]);
  expect(numbers['Write amplification without and with placement']).toEqual([
    [2, 1],
    [3, 1],
    [4, 1],
  ]);
});

test('the package holds what Excel insists on: a type for each part, no dangling link, elements in order', async () => {
  const parts = workbookParts((await report(chartedCohort(), { formats: ['xlsx'] })).paths.xlsx);
  const typed = all(parts['[Content_Types].xml'], /PartName="\/([^"]+)"/g);
  const linked = Object.keys(parts)
    .filter((name) => name.endsWith('.rels'))
    .flatMap((name) =>
      all(parts[name], /Target="([^"]+)"/g).map((target) => posix.join(name, '../..', target)),
    );
  const contents = Object.keys(parts)
    .filter((name) => !/\.rels$|^\[/.test(name))
    .sort();
  expect(typed.sort()).toEqual(contents);
  expect(linked.sort()).toEqual(contents);

  // ECMA-376 Part 1, CT_Worksheet.
  const order = [
    'sheetPr',
    'sheetViews',
    'sheetFormatPr',
    'cols',
    'sheetData',
    'autoFilter',
    'mergeCells',
    'pageMargins',
    'pageSetup',
    'drawing',
  ];
  for (const name of contents.filter((each) => each.startsWith('xl/worksheets/'))) {
    const found = all(parts[name], /<(\w+)/g).filter((tag) => order.includes(tag));
    expect(found, name).toEqual(order.filter((tag) => found.includes(tag)));
  }
  expect(parts['xl/worksheets/sheet2.xml']).toContain('<drawing r:id="rId1"/>');
});
