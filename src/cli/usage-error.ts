import { InputError } from '../model/errors.js';

/** Where yargs is when it fails. It has both, but its types do not list them. */
export interface FailedParser {
  getOptions(): { key: Record<string, boolean>; boolean: string[] };
  getInternalMethods(): { getContext(): { commands: string[] } };
}

async function mistypedFlags(argv: readonly string[], parser: FailedParser): Promise<string[]> {
  const options = parser.getOptions();
  const known = [...Object.keys(options.key), ...options.boolean.map((name) => `no-${name}`)];
  // Loaded late, which keeps `--help` quick.
  const { closestWord } = await import('../model/text/suggest.js');
  const hyphenated = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const ending = argv.includes('--') ? argv.indexOf('--') : argv.length;
  return argv.slice(0, ending).flatMap((word) => {
    const name = /^--([^=]+)/.exec(word)?.[1];
    if (name === undefined || known.includes(hyphenated(name))) return [];
    const longer = known.filter((flag) => flag.startsWith(name));
    const meant =
      longer.length === 1
        ? longer[0]
        : closestWord(
            name,
            known.filter((flag) => flag.length > 1),
          );
    return `Unknown flag --${name}.${meant ? ` Did you mean --${meant}?` : ''}`;
  });
}

/** A mistyped flag comes first: it is usually why a needed one is missing. */
export async function usageError(
  message: string,
  argv: readonly string[],
  parser: FailedParser,
): Promise<InputError> {
  const commands = [...parser.getInternalMethods().getContext().commands];
  const mistakes = commands.length > 0 ? await mistypedFlags(argv, parser) : [];
  const problem = mistakes.join(' ') || message.replace(/([^.?])$/, '$1.');
  return new InputError(`${problem} See "${['drivescore', ...commands].join(' ')} --help".`);
}
