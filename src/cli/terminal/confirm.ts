import { createInterface } from 'node:readline/promises';
import { InputError } from '../../model/errors.js';
import { say } from './messages.js';

/** Shows what will be destroyed, and has the user type `answer`. With no terminal to ask on, it refuses. */
export async function confirmByTyping(
  lines: readonly string[],
  answer: string,
  signal: AbortSignal,
): Promise<boolean> {
  say(['', 'This run DESTROYS:', ...lines.map((line) => `  ${line}`), ''].join('\n'));
  if (!process.stdin.isTTY) {
    throw new InputError(
      'There is no terminal to confirm on, so nothing was changed. If this is what you mean, add --yes.',
    );
  }
  // Not a terminal interface: the terminal itself then turns Ctrl-C into a signal.
  const reader = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  try {
    const closed = new Promise<string>((resolve) => reader.once('close', () => resolve('')));
    say(`Type ${answer} to go on, or anything else to stop:`);
    return (await Promise.race([reader.question('> ', { signal }), closed])).trim() === answer;
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    reader.close();
  }
}
