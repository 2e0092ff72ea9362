// Calls into the system's libraries, in forms that allocate nothing.
import { createRequire } from 'node:module';
import type Koffi from 'koffi';

/** A 64-bit argument as two 32-bit halves, which reach the callee in one register without a boxed number. */
export class Halves {
  low = 0;
  high = 0;
}

/** A bigint is an address. Calls that run for every I/O pass only bigints made earlier, small integers and Halves. */
type Argument = number | bigint | string | Halves | ArrayBufferView | null;
export type NativeCall = (...parameters: Argument[]) => number;

let loaded: typeof Koffi | undefined;

/** Nothing native is loaded before the first call. */
export function koffi(): typeof Koffi {
  return (loaded ??= createRequire(import.meta.url)('koffi') as typeof Koffi);
}

/**
 * Each signature is the parameters' types, and then `> type` unless the result is an int. A `library` of null stands
 * for the process's own symbols, whichever C library they come from.
 */
export function bindCalls<Name extends string>(
  library: string | null,
  signatures: Record<Name, string>,
): Record<Name, NativeCall> {
  const symbols = koffi().load(library);
  const halves = koffi().struct({ low: 'int32', high: 'int32' });
  const calls = Object.entries<string>(signatures).map(([name, signature]) => {
    const [types = '', result = 'int'] = signature.split('>');
    const parameters = (types.match(/\S+/g) ?? []).map((type) => (type === 'halves' ? halves : type));
    return [name, symbols.func(name, result.trim(), parameters)];
  });
  return Object.fromEntries(calls) as Record<Name, NativeCall>;
}

/** Memory that the system handed out. */
export function viewWords(address: number, bytes: number): Int32Array {
  return new Int32Array(koffi().view(BigInt(address), bytes));
}

/** Stores a 64-bit field of a kernel structure. It is small enough that V8 always inlines it, and so boxes nothing. */
export function store64(words: Int32Array, index: number, value: number): void {
  words[index] = value;
  words[index + 1] = value / 2 ** 32;
}

/** Arguments for a system call, at an address that is looked up once. A buffer's bytes never move. */
export class Structure {
  readonly words: Int32Array;
  readonly pointer: bigint;

  constructor(bytes: number) {
    this.words = new Int32Array(new ArrayBuffer(bytes));
    this.pointer = koffi().address(this.words);
  }
}
