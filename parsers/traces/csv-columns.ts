// What the columns of a CSV trace hold: `time=1:us,operation=2,offset=3:sectors,length=4`, or a published set's name.
import { InputError } from '../../src/model/errors.js';
import { didYouMean } from '../../src/model/text/suggest.js';
import type { IoOperation } from '../../src/model/workload/io-record.js';
import { TRACE_SECTOR_BYTES } from './block-request.js';

/** By its place from 1, or by its heading. */
export type Column = number | string;

export interface Measure {
  column: Column;
  /** Nanoseconds or bytes. */
  unit: number;
}

export interface CsvColumns {
  time?: Measure;
  offset: Measure;
  length: Measure;
  operation: Column;
  /** Together they name the device. */
  device: Column[];
  /** By the cell's text in lower case. */
  operations: Map<string, IoOperation>;
}

/** As the sets' own READMEs give them. `row` is a row of the set, with commas. */
export const PUBLISHED_SETS = {
  msr: {
    headings: ['timestamp', 'hostname', 'disknumber', 'type', 'offset', 'size', 'responsetime'],
    columns: 'time=timestamp:100ns,device=hostname+disknumber,operation=type,offset=offset,length=size',
    row: /^\d{18},[^,]+,\d+,(read|write),\d+,\d+,\d+$/i,
  },
  alibaba: {
    headings: ['device_id', 'opcode', 'offset', 'length', 'timestamp'],
    columns: 'time=timestamp:us,device=device_id,operation=opcode,offset=offset,length=length',
    row: /^\d{1,9},[RW],\d+,\d+,\d{16}$/i,
  },
  tencent: {
    headings: ['timestamp', 'offset', 'size', 'iotype', 'volumeid'],
    columns:
      'time=timestamp:s,device=volumeid,operation=iotype,offset=offset:sectors,length=size:sectors,read=0,write=1',
    row: /^1\d{9},\d+,\d+,[01],\d+$/,
  },
} as const;
export type PublishedSet = keyof typeof PUBLISHED_SETS;

export const COLUMNS_EXAMPLE = 'time=1:us,operation=2,offset=3,length=4';

const TIME_UNITS = { s: 1e9, ms: 1e6, us: 1e3, '100ns': 100, ns: 1 };
const SIZE_UNITS = { bytes: 1, sectors: TRACE_SECTOR_BYTES, '1k': 1024, '4k': 4096 };
/** Numbers are left to the user: 0 is a read in some traces and a write in others. */
const USUAL_WORDS: Record<IoOperation, string> = {
  read: 'r+read+rs+ra+rm',
  write: 'w+write+ws+wm+wsm',
  trim: 't+trim+d+ds+discard+unmap',
  flush: 'f+flush+sync',
};
const KEYS = ['time', 'operation', 'offset', 'length', 'device', ...Object.keys(USUAL_WORDS)];

function columnOf(text: string): Column {
  if (/^0*$/.test(text.trim()))
    throw new InputError(`"${text}" is no column. Give a heading, or a number from 1.`);
  return /^\s*\d+\s*$/.test(text) ? Number(text) : text.trim();
}

function measureOf(key: string, text: string, units: Record<string, number>, usual = ''): Measure {
  const colon = text.lastIndexOf(':');
  const name =
    colon < 0
      ? usual
      : text
          .slice(colon + 1)
          .trim()
          .replace('µ', 'u');
  if (!Object.hasOwn(units, name))
    throw new InputError(`${key}=${text} needs a unit after a colon: ${Object.keys(units).join(', ')}.`);
  return { column: columnOf(colon < 0 ? text : text.slice(0, colon)), unit: units[name]! };
}

export function parseCsvColumns(text: string): CsvColumns {
  const given = new Map<string, string>();
  for (const part of text.toLowerCase().split(',')) {
    const [, key = '', value] = /^\s*(\w+)\s*=(.*)$/.exec(part) ?? [];
    if (value === undefined || !KEYS.includes(key) || given.has(key)) {
      const advice = didYouMean(key || part, [
        ...KEYS.filter((each) => each !== key),
        ...Object.keys(PUBLISHED_SETS),
      ]);
      throw new InputError(
        `"${part.trim()}" cannot stand among a trace's columns.${advice} Write them like ${COLUMNS_EXAMPLE}.`,
      );
    }
    given.set(key, value.trim());
  }
  const required = (key: string): string => {
    if (given.has(key)) return given.get(key)!;
    throw new InputError(`The trace's columns lack "${key}". Write them like ${COLUMNS_EXAMPLE}.`);
  };
  const words = (operation: string, list = ''): [string, IoOperation][] =>
    list ? list.split('+').map((word) => [word.trim(), operation as IoOperation]) : [];
  const usual = Object.entries(USUAL_WORDS);
  return {
    time: given.has('time') ? measureOf('time', required('time'), TIME_UNITS) : undefined,
    offset: measureOf('offset', required('offset'), SIZE_UNITS, 'bytes'),
    length: measureOf('length', required('length'), SIZE_UNITS, 'bytes'),
    operation: columnOf(required('operation')),
    device: given.get('device')?.split('+').map(columnOf) ?? [],
    operations: new Map([
      ...usual.flatMap(([operation, list]) => words(operation, list)),
      ...usual.flatMap(([operation]) => words(operation, given.get(operation))),
    ]),
  };
}
