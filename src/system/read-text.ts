import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import { type DecodedText, decodeText } from '../model/text/decode.js';
import { formatBytes } from '../model/units.js';
import { describeFileError } from './file-errors.js';

/** A user's file, whole. Anything missing, too large or not a plain file is an InputError. */
export function readBytes(path: string, maxBytes: number = BOUNDS.inputFileBytes): Uint8Array {
  try {
    const stats = statSync(path);
    if (!stats.isFile() && !stats.isDirectory())
      throw new InputError(`${path} is not a plain file. Name a file.`);
    if (stats.size > maxBytes) {
      throw new InputError(
        `${path} is ${formatBytes(stats.size)}, over the limit of ${formatBytes(maxBytes)}. Check that it is the right file.`,
      );
    }
    return readFileSync(path);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(describeFileError('read', path, error));
  }
}

export function readText(path: string, maxBytes?: number): DecodedText {
  return decodeText(readBytes(path, maxBytes), path);
}
