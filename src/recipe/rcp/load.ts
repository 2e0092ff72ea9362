import { dirname, resolve } from 'node:path';
import { BOUNDS } from '../../model/input-bounds.js';
import { printable } from '../../model/text/printable.js';
import { readText } from '../../system/read-text.js';
import type { RecipeHost, RecipeProgram } from '../program.js';
import { Conversation } from './conversation.js';
import { startPerl } from './perl-process.js';

const KEPT_OUTPUT_CHARACTERS = 500;

async function runInPerl(path: string, host: RecipeHost, stallSeconds: number): Promise<void> {
  host.signal.throwIfAborted();
  let lastOutput = '';
  const print = (text: string): void => {
    lastOutput = (lastOutput + text).slice(-KEPT_OUTPUT_CHARACTERS);
    // As in StorScore, a recipe is heard once: while it runs.
    if (host.pass === 'run') process.stderr.write(text.replace(/[^\r\n\t]+/g, printable));
  };
  const conversation = new Conversation(host, path, print);
  const perl = startPerl(path, dirname(path), print);
  let stalled = false;
  const watchForStall = (): NodeJS.Timeout | undefined => {
    if (host.pass === 'run') return undefined;
    return setTimeout(() => {
      stalled = true;
      perl.kill();
    }, stallSeconds * 1000);
  };

  let stallTimer = watchForStall();
  host.signal.addEventListener('abort', perl.kill);
  try {
    for (let request = await perl.nextRequest(); request; request = await perl.nextRequest()) {
      const isStep = request.verb === 'step';
      if (isStep) clearTimeout(stallTimer);
      perl.reply(await conversation.answer(request));
      if (isStep) stallTimer = watchForStall();
    }
    const status = await perl.ended;
    host.signal.throwIfAborted();
    if (stalled) {
      throw conversation.refusal(
        `the recipe made no further step for ${stallSeconds} s. Look for a loop that never ends.`,
      );
    }
    if (status !== 0)
      throw conversation.refusal(`perl ended before the recipe did (${status}). ${lastOutput}`.trim());
  } finally {
    clearTimeout(stallTimer);
    host.signal.removeEventListener('abort', perl.kill);
    perl.kill();
  }
}

/** A StorScore recipe. Each pass runs it in a Perl of its own. */
export function loadRcp(path: string, stallSeconds: number = BOUNDS.planStallSeconds): RecipeProgram {
  readText(path);
  return (host) => runInPerl(resolve(path), host, stallSeconds);
}
