import { fileURLToPath } from 'node:url';
import { packagePath } from '../../system/package.js';
import type { SourceLocation } from '../program.js';

const OUR_CODE = [packagePath('src', '/'), packagePath('dist', '/')];
const LIBRARY = /node_modules[\\/](?:jiti|zod|@?vitest)[\\/]/;

/** The innermost frame of a stack that is in the user's code. */
export function callSite(stack: string | undefined): SourceLocation | undefined {
  for (const frame of stack?.split('\n') ?? []) {
    const [, where, line] =
      /^\s+at (?:async )?(?:[^(/]*\()?((?:file:|\/|[A-Za-z]:[\\/]).*):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (where === undefined) continue;
    const file = where.startsWith('file:') ? fileURLToPath(where) : where;
    if (!LIBRARY.test(file) && !OUR_CODE.some((folder) => file.startsWith(folder)))
      return { file, line: Number(line) };
  }
  return undefined;
}
