import { readFileSync } from 'node:fs';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { drive, measured, report } from '../support/cohorts.js';
import { cellAt, loadWorkbook, workbookParts } from '../support/workbooks.js';

/** As typed, as shown, and as the CSV has it. */
const TEXTS = [
  ['=1+1', '=1+1', "'=1+1"],
  ['12E5', '12E5', "'12E5"],
  ['@SUM(A1)', '@SUM(A1)', "'@SUM(A1)"],
  ['<script>alert(1)</script>'],
  [']]><!-- title -->&amp;$&'],
  ['a\u0000b\u001b[2J\nc\uffff', 'a\\x00b\\x1b[2J\\x0ac\ufffd'],
  ['_x0041_ größe 盘'],
].map(([typed, shown = typed, csv = shown]) => ({ typed, shown, csv }));

test('a model, description or stream name stays text in every format', async () => {
  const tests = TEXTS.map(({ typed }) =>
    measured(typed, [{ name: typed }, { name: 'other' }], { limits: { 'IOPS Total': { min: 1e6 } } }),
  );
  const { paths, rows, summary } = await report(
    TEXTS.map(({ typed }) => drive(typed, tests)),
    { formats: ['xlsx', 'csv', 'html', 'xml'] },
  );
  const [csv, html, junit] = [paths.csv, paths.html, paths.xml].map((path) => readFileSync(path, 'utf8'));
  const sheet = (await loadWorkbook(paths.xlsx)).getWorksheet('Raw Data');
  const suites = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    htmlEntities: true,
  }).parse(junit).testsuites.testsuite;
  const page = JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(html)[1]);

  for (const [index, { shown, csv: quoted }] of TEXTS.entries()) {
    // The first stream of this drive's test of the same name.
    const row = 3 * index * (TEXTS.length + 1) + 1;
    for (const column of ['Display Name', 'Test Description', 'Target']) {
      expect(rows[row][column]).toBe(shown);
      expect(cellAt(sheet, row + 1, column).value).toBe(shown);
    }
    expect(csv).toContain(`\n"${quoted}",960,960,"${quoted}","${quoted}",`);
    expect([suites[index].name, suites[index].testcase[index].name, page.tests[index]]).toEqual([
      shown,
      shown,
      shown,
    ]);
  }
  expect(html).not.toContain('<script>alert');
  const parts = Object.values(workbookParts(paths.xlsx));
  for (const xml of [junit, ...parts]) expect(XMLValidator.validate(xml)).toBe(true);
  expect(parts.join()).not.toContain('<f>');
  for (const text of [summary, csv, junit, ...parts]) expect(text).not.toMatch(/[^\P{Cc}\r\n]|\uffff/u);
});
