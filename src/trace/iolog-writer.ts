import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RunError } from '../model/errors.js';
import type { IoRecord } from '../model/workload/io-record.js';
import { describeFileError } from '../system/file-errors.js';
import { TEMPORARY_SUFFIX } from '../system/write-atomically.js';

const FLUSH_CHARACTERS = 256 * 1024;
/** fio discards a shorter `wait`. */
const SHORTEST_WAIT_MICROSECONDS = 100;

/** Writes a fio iolog as it goes. The file appears under its name only when it is whole. */
export class IologWriter {
  readonly #temporary: string;
  /** The open files' names in the log, by their own. */
  readonly #names = new Map<string, string>();
  #descriptor: number | undefined;
  #text: string;
  #microseconds = 0;

  constructor(
    private readonly path: string,
    private readonly version: 2 | 3,
  ) {
    this.#temporary = join(dirname(path), `.${basename(path)}.${process.pid}${TEMPORARY_SUFFIX}`);
    this.#text = `fio version ${version} iolog\n`;
  }

  add(file: string, { timeNs, operation, offsetBytes, lengthBytes }: IoRecord): void {
    const name = this.#names.get(file) ?? this.#open(file);
    const elapsed = Math.round(timeNs / 1000) - this.#microseconds;
    if (elapsed >= (this.version === 3 ? 0 : SHORTEST_WAIT_MICROSECONDS)) {
      if (this.version === 2) this.#line(`${name} wait ${elapsed} 0`);
      this.#microseconds += elapsed;
    }
    this.#line(`${name} ${operation === 'flush' ? 'sync' : operation} ${offsetBytes} ${lengthBytes}`);
    if (this.#text.length >= FLUSH_CHARACTERS) this.#write();
  }

  finish(): void {
    for (const name of this.#names.values()) this.#line(`${name} close`);
    this.#write((descriptor) => {
      fsyncSync(descriptor);
      this.#close();
      renameSync(this.#temporary, this.path);
    });
  }

  discard(): void {
    if (this.#descriptor === undefined) return;
    this.#close();
    rmSync(this.#temporary, { force: true });
  }

  #close(): void {
    closeSync(this.#descriptor!);
    this.#descriptor = undefined;
  }

  #open(file: string): string {
    // fio parts the fields at spaces.
    const name = file.replace(/\s/g, '_');
    this.#names.set(file, name);
    this.#line(`${name} add`);
    this.#line(`${name} open`);
    return name;
  }

  #line(text: string): void {
    this.#text += this.version === 3 ? `${this.#microseconds} ${text}\n` : `${text}\n`;
  }

  #write(after?: (descriptor: number) => void): void {
    try {
      this.#descriptor ??= openSync(this.#temporary, 'w');
      writeFileSync(this.#descriptor, this.#text);
      this.#text = '';
      after?.(this.#descriptor);
    } catch (error) {
      this.discard();
      throw new RunError(describeFileError('write', this.path, error), { cause: error });
    }
  }
}
