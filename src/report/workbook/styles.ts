import type { Fill, Font, Style } from 'exceljs';
import type { Cell, ColumnKind, Tone } from '../tables/table.js';

export type CellStyle = Partial<Style>;

const MOST_CHARACTERS = 32_767;

const NUMBER_FORMATS: Record<ColumnKind, string> = {
  text: '@',
  // In the text format, older Excels show more than 255 characters as ####.
  prose: 'General',
  time: 'yyyy-mm-dd hh:mm:ss',
  whole: '#,##0',
  plain: 'General',
  tenths: '#,##0.0',
  hundredths: '#,##0.00',
  milliseconds: '#,##0.000',
  figure: '[<1]0.000#;[<100]0.00;#,##0',
  fraction: '0.000000',
  percent: '0.0"%"',
};

export const font = (settings: Partial<Font> = {}): Partial<Font> => ({
  name: 'Calibri',
  size: 11,
  ...settings,
});
export const ink = (rgb: string): Partial<Font> => ({ color: { argb: `FF${rgb}` } });
export const fill = (rgb: string): Fill => ({
  type: 'pattern',
  pattern: 'solid',
  fgColor: { argb: `FF${rgb}` },
});

/** Excel's own Good and Bad, which StorScore uses too. */
export const TONES: Record<Tone, CellStyle> = {
  good: { font: font(ink('006100')), fill: fill('C6EFCE') },
  bad: { font: font(ink('9C0006')), fill: fill('FFC7CE') },
  unsure: { font: font({ ...ink('808080'), italic: true }) },
};

export const HEADER: CellStyle = {
  font: font({ ...ink('FFFFFF'), bold: true }),
  fill: fill('24405C'),
  alignment: { wrapText: true, vertical: 'middle', horizontal: 'center' },
};

export const NOTICE: CellStyle = { font: font({ ...ink('6B4A00'), bold: true }), fill: fill('FFF0C2') };

const styles = new Map<string, CellStyle>();

/** One object for each look: exceljs knows a style that it has seen by its identity, and is slow with any other. */
export function cellStyle(kind: ColumnKind, tone?: Tone): CellStyle {
  const key = tone ? `${kind} ${tone}` : kind;
  if (!styles.has(key)) {
    // The indent keeps text off the number to its left.
    const words = (kind === 'text' || kind === 'prose') && {
      alignment: { horizontal: 'left', indent: 1 } as const,
    };
    styles.set(key, { numFmt: NUMBER_FORMATS[kind], ...words, ...(tone && TONES[tone]) });
  }
  return styles.get(key)!;
}

/** A string is written as a string, whatever it holds. Only `_x0041_` needs care: Excel would read it as "A". */
export function cellValue(cell: Cell, kind?: ColumnKind): string | number | Date | undefined {
  if (typeof cell !== 'string') return cell;
  if (kind === 'time') return new Date(cell);
  return cell.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_').slice(0, MOST_CHARACTERS);
}
