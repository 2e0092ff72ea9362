import { closeSync, constants, openSync } from 'node:fs';
import { errorCodeOf } from '../../model/errors.js';

/** Linux's O_TMPFILE, which Node does not name: a file with no name, gone when it is closed. */
const UNNAMED_FILE = 0o20000000 | constants.O_DIRECTORY;

/** True only on the kernel's word. Where it cannot be asked, the engine finds out when it opens the file. */
export function refusesDirectIo(path: string, isDirectory: boolean): boolean {
  if (process.platform !== 'linux') return false;
  const flags = constants.O_RDWR | (isDirectory ? UNNAMED_FILE : 0);
  const failure = (extra: number): string | undefined => {
    try {
      closeSync(openSync(path, flags | extra, 0o600));
      return undefined;
    } catch (error) {
      return errorCodeOf(error);
    }
  };
  return failure(constants.O_DIRECT) === 'EINVAL' && failure(0) === undefined;
}
