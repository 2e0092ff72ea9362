/** Puts a recipe language's own names in place of ours. Quoted text and paths are left alone. */
export function respell(message: string, spellings: ReadonlyMap<string, string>): string {
  return message.replace(
    /"[^"]*"|(?<![\w/\\-])[a-z]+(?:[A-Z][a-z]+)+(?![\w/\\-]|\.\w)/g,
    (word) => spellings.get(word) ?? word,
  );
}
