import iconv from 'iconv-lite';
import { InputError } from '../errors.js';

export interface DecodedText {
  /** Without a byte-order mark, and with `\n` line ends. */
  text: string;
  /** `legacy` is any single-byte code page, read as Windows-1252: its ASCII is right, the rest is a guess. */
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be' | 'legacy';
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, mostly-ASCII text shows its byte order by which half of each pair is zero.
  const head = bytes.subarray(0, 512);
  const zeros = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > head.length / 4 && zeros(0) < head.length / 32) return 'utf-16le';
  if (zeros(0) > head.length / 4 && zeros(1) < head.length / 32) return 'utf-16be';
  return undefined;
}

/** UTF-8's sequences of two to four bytes (RFC 3629), in text that has a character for each byte. */
const SEQUENCES =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/g;

/**
 * A code page's text seldom forms a UTF-8 sequence. So where such sequences are not far fewer than the stray bytes,
 * the file is UTF-8 into which something else was pasted, or which was cut, and only the strays are guessed.
 */
function decodeImpure(bytes: Uint8Array): DecodedText {
  const raw = iconv.decode(bytes, 'latin1');
  const sequences = raw.match(SEQUENCES)?.length ?? 0;
  const strays = raw.replace(SEQUENCES, '').replace(/[^\x80-\xff]+/g, '').length;
  if (2 * sequences < strays) return { text: iconv.decode(bytes, 'windows-1252'), encoding: 'legacy' };
  const text = raw.replace(
    new RegExp(`((?:${SEQUENCES.source}){1,4096})|[\\x80-\\xff]`, 'g'),
    (part, whole?: string) => iconv.decode(iconv.encode(part, 'latin1'), whole ? 'utf-8' : 'windows-1252'),
  );
  return { text, encoding: 'utf-8' };
}

function decode(bytes: Uint8Array): DecodedText {
  const order = utf16Order(bytes);
  if (order) return { text: new TextDecoder(order).decode(bytes), encoding: order };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encoding: 'utf-8' };
  } catch {
    return decodeImpure(bytes);
  }
}

/** Text as people save it. Every text file that users bring is decoded here. */
export function decodeText(bytes: Uint8Array, fileName: string): DecodedText {
  if (bytes[0] === 0xff && bytes[1] === 0xfe && bytes[2] === 0 && bytes[3] === 0) {
    throw new InputError(`${fileName} is saved as UTF-32. Save it as UTF-8.`);
  }
  const { text, encoding } = decode(bytes);
  // A DOS editor ends the file with Ctrl-Z; Windows tools piped twice end lines with CR CR LF.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { text: body.replace(/^\uFEFF+/, '').replace(/\r\r\n|\r\n?/g, '\n'), encoding };
}
