// exceljs writes no charts, so their parts are added to its zip.
import { escapeMarkup, XML_DECLARATION } from '../writers/markup.js';
import { CHART_NAMESPACE, chartXml, DRAWING_NAMESPACE } from './chart-xml.js';
import { CHART_COLUMNS, CHART_ROWS, type PlacedChart } from './charts-sheet.js';
import { type Patches, patchZip } from './patch-zip.js';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument';
/** The space around a chart, in English Metric Units: 8 pixels. */
const GAP = 76_200;

function relationships(type: string, targets: readonly string[]): string {
  const each = targets.map(
    (target, index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `${XML_DECLARATION}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${each.join('')}</Relationships>`;
}

function anchor({ column, row, title }: PlacedChart, index: number): string {
  const corner = (name: string, x: number, y: number, offset: number): string =>
    `<xdr:${name}><xdr:col>${x}</xdr:col><xdr:colOff>${offset}</xdr:colOff><xdr:row>${y}</xdr:row><xdr:rowOff>${offset}</xdr:rowOff></xdr:${name}>`;
  return [
    '<xdr:twoCellAnchor>',
    corner('from', column, row, GAP),
    corner('to', column + CHART_COLUMNS, row + CHART_ROWS, 0),
    '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>',
    `<xdr:cNvPr id="${index + 2}" name="Chart ${index + 1}" descr="${escapeMarkup(title)}"/><xdr:cNvGraphicFramePr/>`,
    '</xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>',
    `<a:graphic><a:graphicData uri="${CHART_NAMESPACE}">`,
    `<c:chart xmlns:c="${CHART_NAMESPACE}" xmlns:r="${RELATIONS}" r:id="rId${index + 1}"/>`,
    '</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>',
  ].join('');
}

export function embedCharts(zip: Buffer, sheetId: number, charts: readonly PlacedChart[]): Buffer {
  const patches: Patches = new Map();
  const types: string[] = [];
  const put = (name: string, xml: string): void => void patches.set(name, () => xml);
  const append = (name: string, closingTag: string, xml: string): void =>
    void patches.set(name, (old) => old.replace(closingTag, xml + closingTag));
  const declare = (name: string, type: string): void =>
    void types.push(`<Override PartName="/${name}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`);

  const names = charts.map((chart, index) => {
    const name = `charts/chart${index + 1}.xml`;
    put(`xl/${name}`, chartXml(chart));
    declare(`xl/${name}`, 'drawingml.chart');
    return `../${name}`;
  });
  const namespaces = `xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing" xmlns:a="${DRAWING_NAMESPACE}"`;
  put(
    'xl/drawings/drawing1.xml',
    `${XML_DECLARATION}<xdr:wsDr ${namespaces}>${charts.map(anchor).join('')}</xdr:wsDr>`,
  );
  declare('xl/drawings/drawing1.xml', 'drawing');
  put('xl/drawings/_rels/drawing1.xml.rels', relationships('chart', names));
  put(`xl/worksheets/_rels/sheet${sheetId}.xml.rels`, relationships('drawing', ['../drawings/drawing1.xml']));
  // In a worksheet, `drawing` comes after everything that exceljs writes for this one.
  append(`xl/worksheets/sheet${sheetId}.xml`, '</worksheet>', '<drawing r:id="rId1"/>');
  append('[Content_Types].xml', '</Types>', types.join(''));
  return patchZip(zip, patches);
}
