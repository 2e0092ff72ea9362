import type { Analysis } from '../../analysis/analysis.js';
import { counted } from '../../analysis/names.js';
import type { Standing } from '../../analysis/scores/ranking.js';
import { partShading } from '../tables/heat.js';
import { limitLines } from '../tables/limits.js';
import { testsTable } from '../tables/one-drive.js';
import { finalScores } from '../tables/scores.js';
import {
  listedConcerns,
  PART_PREFIX,
  rankingLegend,
  reasonsOf,
  simulatedNotice,
  summaryTable,
} from '../tables/summary.js';
import { cellsOf, cellText, type Table } from '../tables/table.js';
import { escapeMarkup } from '../writers/markup.js';

/** Draws a cell of the numbered row in place of its text, or returns nothing. */
type Drawer = (column: string, row: number, text: string) => string | undefined;

function tableMarkup(table: Table, draw: Drawer = () => undefined): string {
  const shade = partShading(table);
  const kinds = table.columns.map(({ name, kind }) => (name.startsWith(PART_PREFIX) ? 'part' : kind));
  const head = table.columns.map(
    ({ name }, index) =>
      `<th class="${kinds[index]}">${escapeMarkup(name.replace(PART_PREFIX, '').replace('Display Name', 'Drive'))}</th>`,
  );
  const rows = [...table.rows()].map((row, number) => {
    const cells = cellsOf(table, row).map((cell, index) => {
      const { name, kind } = table.columns[index]!;
      const [text, color] = [escapeMarkup(cellText(cell, kind)), shade(row, name)];
      const classes = `${kinds[index]} ${(cell !== undefined && row.tones?.[name]) || ''}`.trim();
      return `<td class="${classes}"${color ? ` style="background:#${color}"` : ''}>${draw(name, number, text) ?? text}</td>`;
    });
    return `<tr>${cells.join('')}</tr>`;
  });
  return `<div class="scroll"><table><thead><tr>${head.join('')}</tr></thead><tbody>\n${rows.join('\n')}\n</tbody></table></div>`;
}

function scoreBar({ score, interval }: Standing, longest: number, text: string): string | undefined {
  if (score === undefined) return undefined;
  const margin = interval ? ` <small>± ${((interval[1] - interval[0]) / 2).toFixed(1)}</small>` : '';
  const bar = `<span class="track"><span class="bar" style="width:${((100 * score) / longest).toFixed(1)}%"></span></span>`;
  return `<span class="score">${bar}<b>${text}</b>${margin}</span>`;
}

function rankingMarkup(analysis: Analysis): string {
  const { standings } = analysis;
  const longest = Math.max(100, standings[0]?.score ?? 0);
  const ranking = tableMarkup(summaryTable(analysis), (column, row, text) => {
    if (column === 'Display Name')
      return `<label><input type="checkbox" data-drive="${row}"> ${text}</label>`;
    return column === 'Relative Score' ? scoreBar(standings[row]!, longest, text) : undefined;
  });
  const scores = finalScores(analysis);
  const columns = scores.columns.filter(({ name }) => / (Name|Score)$/.test(name));
  return `<section id="ranking"><h2>Ranking</h2>
<p class="hint">${escapeMarkup(rankingLegend(analysis))} Tick the drives to chart.</p>
${ranking}
<details><summary>Every score, with StorScore's General, Bing and Azure</summary>${tableMarkup({ ...scores, columns })}</details>
</section>`;
}

function listSection(title: string, items: readonly string[]): string {
  if (items.length === 0) return '';
  return `<section id="${title.toLowerCase()}"><h2>${title}</h2><ul>${items.join('\n')}</ul></section>`;
}

/** The conclusion, the ranking or the one drive's tests, limits and warnings. */
export function summaryMarkup(analysis: Analysis): string {
  const { drives, conclusion } = analysis;
  const [notice, warnings] = [simulatedNotice(analysis), listedConcerns(analysis)];
  const pointer =
    warnings.length > 0
      ? `<a href="#warnings">Read ${counted(warnings.length, 'warning')}</a> before you decide.`
      : '';
  return [
    notice ? `<p class="notice">${escapeMarkup(notice)}</p>` : '',
    `<header><h1>${escapeMarkup(conclusion.headline)}</h1>`,
    `<p class="reasons">${[...reasonsOf(analysis).map(escapeMarkup), pointer].join(' ')}</p></header>`,
    drives.length > 1
      ? rankingMarkup(analysis)
      : `<section id="tests"><h2>Tests</h2>${tableMarkup(testsTable(analysis, drives[0]!))}</section>`,
    listSection(
      'Limits',
      limitLines(analysis).map(
        ({ passed, text }) => `<li class="${passed ? 'met' : 'missed'}">${escapeMarkup(text)}</li>`,
      ),
    ),
    listSection(
      'Warnings',
      warnings.map((text) => `<li>${escapeMarkup(text)}</li>`),
    ),
  ].join('\n');
}
