// Any trace file, recognised by its content and parsed a piece at a time.
import iconv from 'iconv-lite';
import { InputError } from '../../src/model/errors.js';
import { decodeText } from '../../src/model/text/decode.js';
import type { TraceEvent, TraceFormat } from '../../src/model/workload/trace-event.js';
import { isBlkparse, parseBlkparseLine } from './blkparse.js';
import { BlktraceParser, isBlktrace } from './blktrace.js';
import type { BlockStage } from './block-request.js';
import { COLUMNS_EXAMPLE } from './csv-columns.js';
import { createCsvParser, type CsvClock, csvLayout } from './csv.js';
import { createIologParser, iologVersion } from './iolog.js';

/** The longest path, and room for the rest. */
const MAX_LINE_CHARACTERS = 4400;

export interface TraceReading {
  /** Those of a CSV trace that is of no published set, or is not recognised as one. */
  columns?: string;
  /** Of a block trace. Default `queue`. */
  stage?: BlockStage;
}

export interface TraceParser {
  format: TraceFormat;
  push(piece: Uint8Array): TraceEvent[];
  /** A file that was cut short loses its last record, and no more. */
  end(): { events: TraceEvent[]; isCutShort: boolean };
}

function textParser(
  format: TraceFormat,
  encoding: string,
  parseLine: (line: string, events: TraceEvent[]) => void,
  fileName: string,
): TraceParser {
  const decoder = iconv.getDecoder(encoding);
  let rest = '';
  let lineNumber = 0;
  const parseLines = (lines: readonly string[]): TraceEvent[] => {
    const events: TraceEvent[] = [];
    try {
      for (const line of lines) {
        lineNumber++;
        if (line.length > MAX_LINE_CHARACTERS) throw new InputError('the line is too long for a trace.');
        parseLine(line, events);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${fileName}:${lineNumber}: ${error.message} Mend or remove the line.`);
    }
    return events;
  };
  return {
    format,
    push(piece) {
      const text = rest + decoder.write(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
      // A carriage return at the very end waits: its line feed may open the next piece.
      const lines = text.includes('\r') ? text.split(/\r{0,2}\n|\r(?!\r?$)/) : text.split('\n');
      rest = lines.at(-1)!.length > MAX_LINE_CHARACTERS ? '' : lines.pop()!;
      return parseLines(lines);
    },
    end() {
      try {
        return { events: parseLines([rest.replaceAll('\x1a', '').trimEnd()]), isCutShort: false };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { events: [], isCutShort: true };
      }
    },
  };
}

/** `head` is the file's first piece, which must then be pushed like the others. */
export function createTraceParser(
  head: Uint8Array,
  fileName: string,
  { columns, stage = 'queue' }: TraceReading = {},
  clock: CsvClock = {},
): TraceParser {
  if (isBlktrace(head)) {
    const parser = new BlktraceParser(fileName, stage);
    return {
      format: 'blktrace',
      push: (piece) => parser.push(piece),
      end: () => ({ events: [], isCutShort: parser.isCutShort }),
    };
  }
  // Whole lines only: a character that is cut in two would make UTF-8 look like a legacy code page.
  const { text, encoding } = decodeText(head.subarray(0, head.lastIndexOf(0x0a) + 1 || undefined), fileName);
  const charset = encoding === 'legacy' ? 'windows-1252' : encoding;
  const version = iologVersion(text);
  if (version !== undefined)
    return textParser(version === 2 ? 'iolog2' : 'iolog3', charset, createIologParser(), fileName);
  if (isBlkparse(text))
    return textParser(
      'blkparse',
      charset,
      (line, events) => parseBlkparseLine(line, events, stage),
      fileName,
    );
  const layout = csvLayout(text, columns, fileName);
  if (layout) return textParser(layout.format, charset, createCsvParser(layout, clock), fileName);
  throw new InputError(
    `${fileName} is not a trace that can be read. Give blktrace's binary files, blkparse's default text, or a fio iolog of version 2 or 3. If it is a CSV, name its columns with --columns, or a replay's traceColumns, like ${COLUMNS_EXAMPLE}.`,
  );
}
