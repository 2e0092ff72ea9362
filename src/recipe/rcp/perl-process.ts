import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { InputError } from '../../model/errors.js';
import { packagePath } from '../../system/package.js';
import { findTool } from '../../system/tool.js';

export const PERL_LIBRARY = packagePath('recipes', 'perl');

/** A Perl scalar: its text, null for `undef`, or an object for any reference. */
export type PerlValue = string | null | object;

export interface PerlRequest {
  verb: string;
  file: string | null;
  line: string | null;
  values: PerlValue[];
}

export interface PerlProcess {
  /** Resolves to undefined once Perl has ended. */
  nextRequest(): Promise<PerlRequest | undefined>;
  reply(fields: readonly string[]): void;
  /** Its exit status, or the signal or error that ended it. */
  ended: Promise<number | string>;
  /** Ends Perl and whatever it started. */
  kill(): void;
}

/** Starts recipes/perl/bridge.pl, which describes the protocol. `onOutput` gets what the recipe prints. */
export function startPerl(recipePath: string, cwd: string, onOutput: (text: string) => void): PerlProcess {
  const perl = findTool('perl');
  if (perl === undefined) {
    throw new InputError(
      `${recipePath} is a Perl recipe, and perl is not installed. Install Perl (on Windows, Strawberry Perl) and add it to the PATH, or use a TypeScript recipe.`,
    );
  }
  // In a process group of its own, so that Ctrl-C reaches only us and one signal ends all that the recipe started.
  const grouped = process.platform !== 'win32';
  const child = spawn(perl, [packagePath('recipes', 'perl', 'bridge.pl')], {
    cwd,
    detached: grouped,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    env: { ...process.env, PERL_BADLANG: '0' },
    windowsHide: true,
  });
  const ended = new Promise<number | string>((resolve) => {
    child.once('error', (error) => resolve(error.message));
    child.once('exit', (status, signal) => resolve(status ?? String(signal)));
  });
  // A reply to a Perl that has just died fails; `ended` tells why it died.
  child.stdin.on('error', () => undefined);
  child.stderr.setEncoding('utf8').on('data', onOutput);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const kill = (): void => {
    // The bridge's watcher sees this pipe close, and kills the group from within it.
    child.stdio[3]?.destroy();
    child.kill('SIGKILL');
  };
  // A child that the recipe forked would otherwise hold the conversation open.
  void ended.then(kill);

  return {
    async nextRequest() {
      const next = await lines.next();
      if (next.done) return undefined;
      const [verb, file, line, ...values] = JSON.parse(next.value) as [
        string,
        string | null,
        string | null,
        ...PerlValue[],
      ];
      return { verb, file, line, values };
    },
    reply(fields) {
      child.stdin.write(`${fields.map((field) => `${Buffer.from(field).toString('hex')},`).join('')}\n`);
    },
    ended,
    kill,
  };
}
