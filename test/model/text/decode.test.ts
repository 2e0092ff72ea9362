import { expect, test } from 'vitest';
import { printable } from '../../../src/model/text/printable.js';
import { decodeText } from '../../../src/model/text/decode.js';

const text = 'size = 4K\ncafé €\n';
const utf16 = (source) => Buffer.from(source, 'utf16le');

test.each(
  Object.entries({
    'UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    'UTF-16 LE': utf16(`\uFEFF${text}`),
    'UTF-16 BE': utf16(`\uFEFF${text}`).swap16(),
    'UTF-16 without a mark': utf16(text),
    'Windows-1252': Buffer.from('size = 4K\ncaf\xe9 \x80\n', 'latin1'),
  }),
)('%s decodes to the same text', (_, bytes) => {
  expect(decodeText(bytes, 'a.txt').text).toBe(text);
});

test('control characters cannot reach a terminal', () => {
  expect(printable('a\x1b[2Jb\n')).toBe('a\\x1b[2Jb\\x0a');
});

test('a stray byte in UTF-8 costs only itself', () => {
  const bytes = Buffer.concat([Buffer.from('größe 试'), Buffer.from([0xb5]), Buffer.from('s 😀')]);
  expect(decodeText(bytes, 'a.txt')).toEqual({ text: 'größe 试µs 😀', encoding: 'utf-8' });
  // In Windows-1252, `É»` happens to be a sequence of UTF-8.
  const legacy = '«ÉTÉ» à côté';
  expect(decodeText(Buffer.from(legacy, 'latin1'), 'a.txt')).toEqual({ text: legacy, encoding: 'legacy' });
});
