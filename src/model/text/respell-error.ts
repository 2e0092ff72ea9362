import { InputError } from '../errors.js';

/** Puts a recipe language's own names in place of ours in an InputError. Quoted text and paths are left alone. */
export function respellError(error: unknown, spellings: ReadonlyMap<string, string>): unknown {
  if (!(error instanceof InputError)) return error;
  const message = error.message.replace(
    /^.*?:\d+: |"[^"]*"|(?<![\w/\\-])[a-z]+(?:[A-Z][a-z]+)+(?![\w/\\-]|\.\w)/g,
    (word) => spellings.get(word) ?? word,
  );
  return new InputError(message, { cause: error });
}
