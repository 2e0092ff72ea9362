import { availableParallelism, totalmem } from 'node:os';
import { parseFioPercent, parseFioSize, parseFioTime } from '../../../parsers/fio/numbers.js';
import { InputError } from '../../model/errors.js';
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

/** A section with the global options above it. Values are parsed when asked for; every error names its line. */
export class Job {
  constructor(
    private readonly section: string,
    readonly at: SourceLocation,
    readonly settings: ReadonlyMap<string, Setting>,
    private readonly onWarning: RecipeHost['warn'],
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
      throw error instanceof InputError ? this.refusal(name, error.message) : error;
    }
  }

  text(name: string): string | undefined {
    return this.read(name, (text) => text);
  }

  word(name: string): string | undefined {
    return this.text(name)?.toLowerCase();
  }

  /** Counts take the same suffixes as sizes. */
  number(name: string): number | undefined {
    return this.read(name, (text) => this.parseSize(name, text));
  }

  parseSize(name: string, text: string): number {
    const kbBase = this.word('kb_base') ?? '1024';
    if (kbBase !== '1024' && kbBase !== '1000')
      throw new InputError(`kb_base must be 1000 or 1024, not "${kbBase}".`);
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
    return this.read(name, parseFioPercent);
  }

  flag(name: string): boolean | undefined {
    return this.read(name, (text) => {
      if (!/^[01]?$/.test(text)) throw new InputError('write 1 or 0.');
      return text !== '0';
    });
  }

  refusal(name: string, message: string): InputError {
    return new InputError(`${formatLocation(this.#locate(name))}: ${this.#quote(name)}: ${message}`);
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
