import { readFileSync } from 'node:fs';
import ExcelJS from 'exceljs';
import { strFromU8, unzipSync } from 'fflate';

/** Every part of a workbook's zip, as text, by name. */
export function workbookParts(path) {
  return Object.fromEntries(
    Object.entries(unzipSync(readFileSync(path))).map(([name, bytes]) => [name, strFromU8(bytes)]),
  );
}

/** exceljs cannot load a drawing that holds charts, so that is passed over. */
export function loadWorkbook(path) {
  return new ExcelJS.Workbook().xlsx.readFile(path, { ignoreNodes: ['drawing'] });
}

/** The cell under this heading, in the numbered row of data, from 1. */
export function cellAt(sheet, row, heading) {
  return sheet.getRow(row + 1).getCell(sheet.getRow(1).values.indexOf(heading));
}
