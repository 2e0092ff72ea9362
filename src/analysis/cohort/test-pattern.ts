import { testKey } from '../figures/measurement.js';

/** `*` stands for any text. */
export function matchesStars(pattern: string, text: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.slice(position).endsWith(last);
}

/** Letter case and spacing do not matter, and an underscore is a space. */
export function matchesDescription(pattern: string, description: string): boolean {
  return matchesStars(testKey(pattern), testKey(description));
}
