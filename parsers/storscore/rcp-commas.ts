const PAIR_WITHOUT_COMMA = /^(\s*\w+\s*=>\s*(?:"[^"]*"|'[^']*'|[\d.]+))\s*(#.*)?$/;
const STARTS_WITH_KEY = /^\s*\w+\s*=>/;

/**
 * Adds the comma that a `key => value` line lacks before the next such line, as StorScore's published multi-target
 * example needs. `lines` are those that were mended, from 1.
 */
export function mendMissingCommas(source: string): { source: string; lines: number[] } {
  const texts = source.split('\n');
  const lines: number[] = [];
  let nextIsKey = false;
  for (let index = texts.length - 1; index >= 0; index--) {
    const text = texts[index]!;
    const pair = nextIsKey ? PAIR_WITHOUT_COMMA.exec(text) : null;
    if (pair) {
      texts[index] = `${pair[1]},${text.slice(pair[1]!.length)}`;
      lines.push(index + 1);
    }
    if (!/^\s*(#|$)/.test(text)) nextIsKey = STARTS_WITH_KEY.test(text);
  }
  return { source: texts.join('\n'), lines: lines.reverse() };
}
