import { printable } from '../../model/text/printable.js';

/** One or more lines on stderr. */
export function say(text: string): void {
  process.stderr.write(`${text.split('\n').map(printable).join('\n')}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** An argument as the user would type it into this system's shell. */
export function shellWord(word: string): string {
  if (process.platform === 'win32') return /^[\w.:\\/-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w.:/@+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
