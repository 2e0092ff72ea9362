// What each output of a report says of the runs' outcomes.
import { readFileSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { loadWorkbook } from './workbooks.js';

export const ocpLines = (path) =>
  readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** By drive, in the order of the inputs. */
export function junitSuites(path) {
  const isArray = (name) => ['testsuite', 'testcase'].includes(name);
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', isArray });
  return parser.parse(readFileSync(path, 'utf8')).testsuites.testsuite.map((suite) => ({
    outcome: suite.properties.property.value,
    clean: suite.testcase?.every((each) => !each.failure && !each.error) ?? true,
  }));
}

/** The text of each row of the workbook's first sheet, cell by cell. */
export async function summaryRows(path) {
  const rows = [];
  (await loadWorkbook(path)).worksheets[0].eachRow((row) => rows.push(row.values.map(String)));
  return rows;
}
