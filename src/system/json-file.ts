import type { z } from 'zod';
import { InputError } from '../model/errors.js';
import { readText } from './read-text.js';

/** A small record that an earlier command left. */
export function readJsonFile<T>(path: string, schema: z.ZodType<T>): T {
  const { text } = readText(path);
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw new InputError(`${path} is damaged. Restore it from a copy.`);
  }
}
