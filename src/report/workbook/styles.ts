import type { ColumnKind, Tone } from '../tables/table.js';
import { escapeMarkup } from '../writers/markup.js';
import { SPREADSHEET } from './package.js';

/** Colours are RGB. */
export interface Style {
  kind?: ColumnKind;
  points?: number;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  ink?: string;
  fill?: string;
  /** A line under the cell. */
  ruled?: boolean;
  align?: 'left' | 'center' | 'right';
  indent?: boolean;
  wrap?: boolean;
}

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
  change: '+0.0"%";-0.0"%";0.0"%"',
};
const BUILT_IN_FORMATS: Partial<Record<string, number>> = { General: 0, '@': 49 };
const FIRST_OWN_FORMAT = 164;

/** Excel's own Good and Bad, which StorScore uses too. */
export const TONES: Record<Tone, Style> = {
  good: { ink: '006100', fill: 'C6EFCE' },
  bad: { ink: '9C0006', fill: 'FFC7CE' },
  unsure: { ink: '808080', italic: true },
};

export const HEADER: Style = { ink: 'FFFFFF', bold: true, fill: '24405C', wrap: true, align: 'center' };

export function cellStyle(kind: ColumnKind, tone?: Tone): Style {
  // The indent keeps text off the number to its left.
  const words = kind === 'text' || kind === 'prose';
  return { kind, ...(words && { align: 'left', indent: true }), ...(tone && TONES[tone]) };
}

/** Gives each distinct text a number, in the order that they come. */
export class Numbered extends Map<string, number> {
  numberOf(text: string): number {
    return this.get(text) ?? this.set(text, this.size).size - 1;
  }
}

const border = (bottom: string): string => `<border><left/><right/><top/>${bottom}<diagonal/></border>`;

export class Styles {
  private readonly formats = new Numbered();
  private readonly fonts = new Numbered();
  private readonly fills = new Numbered();
  private readonly cells = new Numbered();

  constructor() {
    // Excel takes the first two fills to be these, whatever the file says.
    for (const type of ['none', 'gray125'])
      this.fills.numberOf(`<fill><patternFill patternType="${type}"/></fill>`);
    this.numberOf({});
  }

  numberOf({
    kind = 'plain',
    points = 11,
    bold,
    italic,
    underline,
    ink,
    fill,
    ruled,
    align,
    indent,
    wrap,
  }: Style): number {
    const code = NUMBER_FORMATS[kind];
    const format = BUILT_IN_FORMATS[code] ?? FIRST_OWN_FORMAT + this.formats.numberOf(code);
    // In the order in which Excel writes a font's children, which strict readers of the schema ask for.
    const font = `${bold ? '<b/>' : ''}${italic ? '<i/>' : ''}${underline ? '<u/>' : ''}<sz val="${points}"/>${ink ? `<color rgb="FF${ink}"/>` : ''}<name val="Calibri"/><family val="2"/>`;
    const paint = `<fill><patternFill patternType="solid"><fgColor rgb="FF${fill}"/></patternFill></fill>`;
    const ids = `numFmtId="${format}" fontId="${this.fonts.numberOf(`<font>${font}</font>`)}" fillId="${fill ? this.fills.numberOf(paint) : 0}" borderId="${ruled ? 1 : 0}" xfId="0"`;
    const alignment = `${align ? ` horizontal="${align}"` : ''}${wrap ? ' vertical="center" wrapText="1"' : ''}${indent ? ' indent="1"' : ''}`;
    const applied = 'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"';
    return this.cells.numberOf(`<xf ${ids} ${applied}><alignment${alignment}/></xf>`);
  }

  xml(): string[] {
    const list = (name: string, items: readonly string[]): string =>
      items.length > 0 ? `<${name} count="${items.length}">${items.join('')}</${name}>` : '';
    const formats = [...this.formats].map(
      ([code, index]) =>
        `<numFmt numFmtId="${FIRST_OWN_FORMAT + index}" formatCode="${escapeMarkup(code)}"/>`,
    );
    return [
      `<styleSheet xmlns="${SPREADSHEET}">`,
      list('numFmts', formats),
      list('fonts', [...this.fonts.keys()]),
      list('fills', [...this.fills.keys()]),
      list('borders', ['<bottom/>', '<bottom style="thin"><color rgb="FFD9DEE3"/></bottom>'].map(border)),
      list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list('cellXfs', [...this.cells.keys()]),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ];
  }
}
