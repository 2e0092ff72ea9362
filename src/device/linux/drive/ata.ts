import { RunError } from '../../../model/errors.js';
import type { ToolRunner } from '../../../system/tool.js';

const IDENTIFY_WORDS = 256;

/** The raw words of IDENTIFY DEVICE. In hdparm's prose, "not frozen" contains "frozen", and a section can be absent. */
export async function identifyAta(run: ToolRunner, path: string): Promise<Buffer> {
  const { stdout } = await run('hdparm', ['--Istdout', path]);
  const lines = stdout.match(/^(?:[0-9a-f]{4} ){7}[0-9a-f]{4}$/gm) ?? [];
  const words = lines.join('').replaceAll(' ', '');
  if (words.length !== IDENTIFY_WORDS * 4) throw new RunError('hdparm --Istdout gave no identify data.');
  return Buffer.from(words, 'hex').swap16();
}
