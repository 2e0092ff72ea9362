// Limits and policy files: YAML, and so also JSON.
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Node } from 'yaml';
import { InputError } from '../../model/errors.js';
import { readText } from '../../system/read-text.js';

export { parseNumber } from '../../model/results/figure-values.js';

/** A key or list item of the file, which knows its line. */
export interface Setting {
  key: string;
  /** `FILE:LINE`. */
  place: string;
  /** The text as it was written, without quotes. Absent for a list or a set of keys. */
  text?: string;
  items?: Setting[];
  entries?: Setting[];
  /** Runs `read`, and puts this setting's place before the message of an InputError. */
  at<Value>(read: () => Value): Value;
}

const MOST_SETTINGS = 100_000;
const MOST_DEPTH = 8;
/** yaml's own limit is the call stack, which it reaches slowly. */
const DEEP_NESTING = /(?:[[{]\s*){32}/;

class PlacedError extends InputError {}

export function refuse(setting: Setting, message: string): never {
  return setting.at(() => {
    throw new InputError(message);
  });
}

/** What word processors leave behind, YAML would take for part of a word, and a key like `*reads` for an alias. */
function typedPlainly(text: string): string {
  return text
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(/^\t+/gm, (tabs) => '    '.repeat(tabs.length))
    .replace(/^(\s*(?:- )?)[“”„](.*?)[“”](?=\s*:)/gm, '$1"$2"')
    .replace(/^\*[^"\\\n]*?(?=:(?: |$))/gm, '"$&"');
}

/** Blanks `//` and block comments in a file that is JSON, keeping its lines. In YAML both can be part of a name. */
function withoutJsonComments(text: string): string {
  if (!/^\s*(?:[{[]|\/[/*])/.test(text)) return text;
  return text.replace(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (piece) =>
    piece.startsWith('/') && (piece.startsWith('//') || piece.endsWith('*/'))
      ? piece.replace(/[^\n]/g, ' ')
      : piece,
  );
}

/** Western words have few accents in a row. Read as Windows-1252, other scripts and stray UTF-8 are little else. */
const MISREAD = /^[^#]*(?:\P{ASCII}{3}|[ÂÃ]\P{ASCII}|\P{ASCII}[\\|@`^~])/u;

/** A settings file's text, unless its code page would garble a name. */
export function readSettingsText(path: string): string {
  const { text, encoding } = readText(path);
  const line =
    encoding === 'legacy'
      ? typedPlainly(text)
          .split('\n')
          .findIndex((each) => MISREAD.test(each))
      : -1;
  if (line < 0) return text;
  throw new InputError(
    `${path}:${line + 1}: this text is neither UTF-8 nor Western European. Save the file as UTF-8.`,
  );
}

export function parseSettings(text: string, path: string): Setting {
  if (DEEP_NESTING.test(text))
    throw new InputError(`${path} is nested too deeply. Check that it is the right file.`);
  const lineCounter = new LineCounter();
  // The failsafe schema keeps every value as text: `12E5` is a test's name as likely as a number.
  const document = parseDocument(typedPlainly(withoutJsonComments(text)), {
    lineCounter,
    prettyErrors: false,
    schema: 'failsafe',
  });
  const place = (offset: number): string => `${path}:${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error)
    throw new InputError(
      `${place(error.pos[0])}: not valid YAML or JSON: ${error.message.replace(/\.$/, '')}.`,
    );

  let count = 0;
  function convert(key: string, offset: number, value: unknown, depth: number): Setting {
    const setting: Setting = {
      key,
      place: place(offset),
      at(read) {
        try {
          return read();
        } catch (cause) {
          if (!(cause instanceof InputError) || cause instanceof PlacedError) throw cause;
          throw new PlacedError(`${setting.place}: ${cause.message}`);
        }
      },
    };
    if (++count > MOST_SETTINGS || depth > MOST_DEPTH)
      refuse(setting, 'too many settings, or nested too deeply.');
    const node = isAlias(value) ? value.resolve(document) : value;
    if (isAlias(value) && !node) refuse(setting, `put "*${value.source}" in quotes, since it starts with *.`);
    const start = (inner: unknown): number => (inner as Node | null)?.range?.[0] ?? offset;
    if (isSeq(node)) setting.items = node.items.map((item) => convert(key, start(item), item, depth + 1));
    else if (isMap(node)) {
      setting.entries = node.items.map((pair) => {
        const name = convert('', start(pair.key), pair.key, depth + 1);
        if (!name.text) refuse(name, 'a name is missing before the colon.');
        if (node.flow && !pair.value && /^\d/.test(name.text))
          refuse(name, 'a comma inside { } ends the number. Write it like 100000 or 1.5.');
        return convert(name.text, start(pair.key), pair.value, depth + 1);
      });
    } else setting.text = isScalar(node) ? String(node.value ?? '').trim() : '';
    return setting;
  }
  return convert(path, 0, document.contents, 0);
}

/** The entries of a set of keys, each of which may stand only once, in whatever letter case. */
export function entriesOf(setting: Setting, example: string): Setting[] {
  if (!setting.entries?.length) refuse(setting, `expected something like ${example}.`);
  const seen = new Set<string>();
  for (const entry of setting.entries) {
    const key = entry.key.toLowerCase().replace(/\s+/g, ' ');
    if (seen.has(key)) refuse(entry, `"${entry.key}" stands here twice. Keep one.`);
    seen.add(key);
  }
  return setting.entries;
}
