// Where a sheet's charts stand (ECMA-376 Part 1, 20.5).
import { escapeMarkup } from '../writers/markup.js';
import { type AnchoredChart, CHART_NAMESPACE, DRAWING_NAMESPACE } from './chart-xml.js';
import { RELATIONS } from './package.js';

/** The space around a chart, in English Metric Units: 6 pixels. */
const GAP = 57_150;

function anchor({ from, to, title }: AnchoredChart, index: number): string {
  const corner = (name: string, [column, row]: readonly number[], offset: number): string =>
    `<xdr:${name}><xdr:col>${column}</xdr:col><xdr:colOff>${offset}</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>${offset}</xdr:rowOff></xdr:${name}>`;
  return [
    '<xdr:twoCellAnchor>',
    corner('from', from, GAP),
    corner('to', to, 0),
    '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>',
    `<xdr:cNvPr id="${index + 2}" name="Chart ${index + 1}" descr="${escapeMarkup(title)}"/><xdr:cNvGraphicFramePr/>`,
    '</xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>',
    `<a:graphic><a:graphicData uri="${CHART_NAMESPACE}">`,
    `<c:chart xmlns:c="${CHART_NAMESPACE}" xmlns:r="${RELATIONS}" r:id="rId${index + 1}"/>`,
    '</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>',
  ].join('');
}

export function drawingXml(charts: readonly AnchoredChart[]): string {
  const namespaces = `xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing" xmlns:a="${DRAWING_NAMESPACE}"`;
  return `<xdr:wsDr ${namespaces}>${charts.map(anchor).join('')}</xdr:wsDr>`;
}
