import { mendMissingCommas } from '../../../parsers/storscore/rcp-commas.js';
import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { readText } from '../../system/read-text.js';
import { formatLocation, type RecipeHost, type SourceLocation } from '../program.js';
import { ZeroRate } from './background-commands.js';
import { factsOf, toPerlList } from './facts.js';
import { findInclude, includeDirectories } from './includes.js';
import { locatePerlMessage } from './perl-messages.js';
import { PERL_LIBRARY, type PerlRequest, type PerlValue } from './perl-process.js';
import { RCP_SPELLINGS, toStep } from './steps.js';

const MAX_WARNINGS = 50;
/** Makes a test brief, and keeps it out of reports. */
const STAND_IN = { discardResults: true, precondition: false, warmupTime: 0, runTime: 1 };

/** Our half of the conversation with recipes/perl/bridge.pl: it answers each request. */
export class Conversation {
  /** Where the recipe was last heard from. */
  at: SourceLocation;
  /** The text of each file, by the name that Perl knows it by. */
  readonly #sources = new Map<string, string>();
  #warnings = 0;
  /** Set while a background writer should be running, but has no rate because its baseline did not run. */
  #missingWriter: InputError | undefined;

  constructor(
    private readonly host: RecipeHost,
    private readonly recipePath: string,
    private readonly print: (text: string) => void,
  ) {
    this.at = { file: recipePath };
  }

  async answer({ verb, file, line, values }: PerlRequest): Promise<string[]> {
    if (file !== null) this.at = { file, line: Number(line) };
    const [first, ...rest] = values;
    const subject = typeof first === 'string' ? first : '';
    switch (verb) {
      case 'step':
        return this.#step(subject, rest);
      case 'facts':
        return toPerlList(factsOf(subject, this.host, this.recipePath));
      case 'library':
        return includeDirectories([this.recipePath]);
      case 'recipe':
        return this.#open(this.recipePath);
      case 'include':
        return this.#open(this.#findInclude(subject, Number(rest[0])));
      case 'mend':
        return this.#mend(subject);
      case 'uses':
        this.host.usesFile(subject);
        return [];
      case 'warn':
        this.#warn(subject);
        return [];
      default: {
        const { message, at } = locatePerlMessage(subject, this.#sources.keys(), { file: this.recipePath });
        throw new InputError(`${formatLocation(at)}: ${message}`);
      }
    }
  }

  refusal(message: string): InputError {
    return new InputError(`${formatLocation(this.at)}: ${message}`);
  }

  #translate(name: string, values: readonly PerlValue[]): ReturnType<typeof toStep> {
    try {
      return toStep(name, values, this.host.target.path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof ZeroRate)) throw this.refusal(error.message);
      this.#missingWriter = this.refusal(error.message);
      // A stand-in, so that later steps keep their numbers.
      return { kind: 'idle', options: { time: 0 } };
    }
  }

  async #step(name: string, values: readonly PerlValue[]): Promise<string[]> {
    const { kind, options } = this.#translate(name, values);
    if (kind === 'stopBackground') this.#missingWriter = undefined;
    const missingWriter = kind === 'test' ? this.#missingWriter : undefined;
    const at = { ...this.at, spellings: RCP_SPELLINGS };
    const [figures] = await this.host.step(kind, missingWriter ? { ...options, ...STAND_IN } : options, at);
    if (!missingWriter || Object.keys(figures ?? {}).length === 0) return toPerlList(figures ?? {});
    // The test was not passed over. A plan can still be refused; a run of days goes on without this one result.
    if (this.host.pass === 'plan') throw missingWriter;
    this.print(`${missingWriter.message} The test beside it is left out.\n`);
    return [];
  }

  #open(path: string): string[] {
    // Perl's `# line` directive cannot carry a quote or a line break.
    const name = path.replace(/["\n\r]/g, '?');
    const { text } = readText(path);
    if (!path.startsWith(PERL_LIBRARY)) this.host.usesFile(path);
    this.#sources.set(name, text);
    return [name, text];
  }

  #findInclude(name: string, depth: number): string {
    if (depth > BOUNDS.includeDepth) {
      throw this.refusal(
        `includes are nested more than ${BOUNDS.includeDepth} deep. Check whether "${name}" includes itself.`,
      );
    }
    const directories = includeDirectories([this.at.file, this.recipePath]);
    const path = findInclude(name, directories);
    if (path !== undefined) return path;
    throw this.refusal(
      `cannot find "${name}" to include. Put it in one of ${directories.slice(0, 3).join(', ')}.`,
    );
  }

  #mend(file: string): string[] {
    const { source, lines } = mendMissingCommas(this.#sources.get(file) ?? '');
    for (const line of lines.slice(0, MAX_WARNINGS))
      this.host.warn('a comma is missing at the end of this line; it is read as if it were there.', {
        file,
        line,
      });
    return lines.length > 0 ? [source] : [];
  }

  #warn(text: string): void {
    if (this.host.pass === 'run') return this.print(text);
    if (++this.#warnings > MAX_WARNINGS) return;
    const { message, at } = locatePerlMessage(text, this.#sources.keys(), this.at);
    this.host.warn(message, at);
  }
}
