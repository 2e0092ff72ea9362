import { distance } from 'fastest-levenshtein';

const bare = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '');

/** The known word that `word` is most likely a misspelling of. */
export function closestWord(word: string, known: readonly string[]): string | undefined {
  const typed = bare(word).slice(0, 100);
  const [best] = known
    .map((candidate) => ({ candidate, edits: distance(typed, bare(candidate)) }))
    .sort((a, b) => a.edits - b.edits);
  return best && best.edits <= Math.max(1, Math.floor(typed.length / 3)) ? best.candidate : undefined;
}

/** A sentence to append to an error, with its leading space, or nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  const match = closestWord(word, known);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}
