import { availableParallelism, totalmem } from 'node:os';
import { parseFioPercent, parseFioSize, parseFioTime } from '../../../parsers/fio/numbers.js';
import { InputError } from '../../model/errors.js';
import type { Problems } from '../../model/problems.js';
import { MIB } from '../../model/units.js';
import { formatLocation, type RecipeHost, type SourceLocation } from '../program.js';

export interface Setting {
  /** Undefined for a name that stands alone, such as `stonewall`. */
  value: string | undefined;
  at: SourceLocation;
}

const KEYWORDS: Record<string, () => number> = {
  ncpus: availableParallelism,
  mb_memory: () => Math.floor(totalmem() / MIB),
  pagesize: () => (process.platform === 'darwin' && process.arch === 'arm64' ? 16_384 : 4096),
};

export function expandVariables(text: string): string {
  return text
    .replace(/\$\{([^}]{0,200})\}/g, (_, name: string) => {
      const value = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
      if (value) return value;
      throw new InputError(`the environment variable ${name} is not set. Set it, or write the value in.`);
    })
    .replace(/\$(ncpus|mb_memory|pagesize)/g, (_, name: string) => String(KEYWORDS[name]!()))
    .trim();
}

export type Group = readonly [Job, ...Job[]];

/**
 * A section with the global options above it. Values are parsed when asked for. A bad one is noted with its line and
 * reads as absent, so that one pass finds them all.
 */
export class Job {
  constructor(
    private readonly section: string,
    readonly at: SourceLocation,
    readonly settings: ReadonlyMap<string, Setting>,
    private readonly onWarning: RecipeHost['warn'],
    private readonly problems: Problems,
  ) {}

  get name(): string {
    return this.text('name') || this.section;
  }

  /** Before variables are expanded: for options whose value is only compared. */
  written(name: string): string | undefined {
    return this.settings.get(name)?.value;
  }

  has(name: string): boolean {
    return this.settings.has(name);
  }

  read<T>(name: string, parse: (text: string) => T): T | undefined {
    if (!this.has(name)) return undefined;
    try {
      return parse(expandVariables(this.written(name) ?? ''));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(name, error.message);
      return undefined;
    }
  }

  text(name: string): string | undefined {
    return this.read(name, (text) => text);
  }

  word(name: string): string | undefined {
    return this.text(name)?.toLowerCase();
  }

  oneOf(name: string, words: readonly string[]): string | undefined {
    return this.read(name, (text) => {
      if (words.includes(text.toLowerCase())) return text.toLowerCase();
      throw new InputError(`this is not supported. Use one of ${words.filter(Boolean).join(', ')}.`);
    });
  }

  /** Counts take the same suffixes as sizes. */
  number(name: string): number | undefined {
    return this.read(name, (text) => this.parseSize(name, text));
  }

  parseSize(name: string, text: string): number {
    const kbBase = this.oneOf('kb_base', ['1000', '1024']) ?? '1024';
    if (kbBase === '1024' && /\d\s*[kmgtp]i/i.test(text))
      this.warn(
        name,
        'as in fio, KiB, MiB and GiB are powers of 1000 here. Write k, m or g for powers of 1024.',
      );
    return parseFioSize(text, kbBase === '1024' ? 1024 : 1000);
  }

  seconds(name: string, bareUnit: 's' | 'us' = 's'): number | undefined {
    return this.read(name, (text) => parseFioTime(text, bareUnit));
  }

  percent(name: string): number | undefined {
    return this.read(name, (text) => parseFioPercent(text));
  }

  flag(name: string): boolean | undefined {
    return this.read(name, (text) => {
      if (!/^[01]?$/.test(text)) throw new InputError('write 1 or 0.');
      return text !== '0';
    });
  }

  refuse(name: string, message: string): void {
    this.problems.demand(false, `${formatLocation(this.#locate(name))}: ${this.#quote(name)}: ${message}`);
  }

  warn(name: string, message: string): void {
    this.onWarning(`${this.#quote(name)}: ${message}`, this.#locate(name));
  }

  #locate(name: string): SourceLocation {
    return this.settings.get(name)?.at ?? this.at;
  }

  #quote(name: string): string {
    if (!this.has(name)) return `[${this.section}]`;
    return this.written(name) === undefined ? name : `${name}=${this.written(name)?.slice(0, 80)}`;
  }
}
