import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { scratchDirectory } from './scratch.js';

/** Writes `{ 'a/b.rcp': text }` into a new directory, and gives the path of the first. */
export function writeFiles(files) {
  const directory = scratchDirectory();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return join(directory, Object.keys(files)[0]);
}

/** The ways in which editors and shells save one text. */
export const SAVED_AS = Object.entries({
  'a byte-order mark': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'bare CR': (text) => text.replaceAll('\n', '\r'),
  'UTF-16LE': (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  'UTF-16BE': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'no last line end': (text) => text.trimEnd(),
});
