import type { Document, Section } from '../document.js';
import { cellsOf, cellText, isWords, type Table } from '../tables/table.js';
import { escapeMarkup } from '../writers/markup.js';
import { chartMarkup } from './page-charts.js';

/** On a narrow screen a row becomes a card, in which each cell shows its label. */
function tableMarkup(table: Table): string {
  const { columns } = table;
  const titles = columns.map(({ name, title = name }) =>
    escapeMarkup(title === 'Display Name' ? 'Drive' : title),
  );
  const kinds = columns.map((column) => (isWords(column) ? column.kind : 'number'));
  const head = titles.map((title, index) => `<th class="${kinds[index]}">${title}</th>`);
  const rows = [...table.rows()].map((row) => {
    const cells = cellsOf(table, row).map((cell, index) => {
      const { name, kind } = columns[index]!;
      const color = table.shade?.(row, name);
      const classes = `${kinds[index]} ${cell === undefined ? 'empty' : (row.tones?.[name] ?? '')}`.trim();
      return `<td class="${classes}" data-label="${titles[index]}"${color ? ` style="background:#${color}"` : ''}>${escapeMarkup(cellText(cell, kind))}</td>`;
    });
    return `<tr>${cells.join('')}</tr>`;
  });
  return `<div class="scroll"><table><thead><tr>${head.join('')}</tr></thead><tbody>\n${rows.join('\n')}\n</tbody></table></div>`;
}

const paragraph = (className: string, text?: string): string =>
  text ? `<p class="${className}">${escapeMarkup(text)}</p>` : '';

function sectionMarkup({ title, hint, lines = [], table, footnote, charts = [], weight }: Section): string {
  const items = lines.map(
    ({ text, tone }) => `<li${tone ? ` class="${tone}"` : ''}>${escapeMarkup(text)}</li>`,
  );
  const body = [
    paragraph('hint', hint),
    items.length > 0 ? `<ul>${items.join('\n')}</ul>` : '',
    table ? tableMarkup(table) : '',
    paragraph('footnote', footnote),
    charts.length > 0 ? `<div class="grid">${charts.map(chartMarkup).join('\n')}</div>` : '',
  ].join('');
  const heading = `<h2>${escapeMarkup(title)}</h2>`;
  if (weight === 'detail') return `<details><summary>${heading}</summary>${body}</details>`;
  return `<section${weight ? ` class="${weight}"` : ''}>${heading}${body}</section>`;
}

export function summaryMarkup({ notice, headline, tone, reasons, context, sections }: Document): string {
  return [
    paragraph('notice', notice),
    `<header><h1${tone ? ` class="${tone}"` : ''}>${escapeMarkup(headline)}</h1>`,
    `${paragraph('reasons', reasons.join(' '))}${paragraph('footnote', context)}</header>`,
    ...sections.map(sectionMarkup),
  ].join('\n');
}
