/** From a drive letter, a share, the root or the home directory, to the next space. */
export const PATH = /(?:\b[a-z]:[\\/]|\\\\|(?<![\p{L}\p{N}%)])(?:~|\.{1,2})?\/)[^\s"']+/giu;
const SHORTEST_SECRET = 2;
/** From this length on, a secret is also found inside a longer word. */
const UNMISTAKABLE_SECRET = 8;

/** Finds each secret in any case and with any separators, as a file name or a recipe may have respelled it. */
export function secretsPattern(secrets: readonly (string | undefined)[]): RegExp {
  const patterns = [...new Set(secrets)]
    .map((secret) => secret?.match(/[\p{L}\p{N}]+/gu) ?? [])
    .filter((words) => words.join('').length >= SHORTEST_SECRET)
    .sort((a, b) => b.join('').length - a.join('').length)
    .map((words) => {
      const pattern = words.join('[^\\p{L}\\p{N}]*');
      const alone = `(?<![\\p{L}\\p{N}])${words.join('[^\\p{L}\\p{N}]+')}(?![\\p{L}\\p{N}])`;
      return words.join('').length >= UNMISTAKABLE_SECRET ? pattern : alone;
    });
  return new RegExp(patterns.join('|') || '(?!)', 'giu');
}
