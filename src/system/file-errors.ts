import { errorCodeOf, messageOf } from '../model/errors.js';

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist. Check the path',
  ENOTDIR: 'a part of the path is not a directory. Check the path',
  EISDIR: 'it is a directory. Name a file',
  EACCES: 'permission is denied. Use another path, or a user who may',
  EPERM: 'permission is denied. Use another path, or a user who may',
  EBUSY: 'it is in use. Close the program that has it open',
  EROFS: 'the filesystem is read-only. Use another path',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  ENAMETOOLONG: 'the name is too long. Shorten it',
};

/** `Cannot read a.ts: it does not exist. Check the path.` */
export function describeFileError(verb: string, path: string, error: unknown): string {
  return `Cannot ${verb} ${path}: ${REASONS[errorCodeOf(error) ?? ''] ?? messageOf(error)}.`;
}
