import { InputError } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import type { Plan } from '../../runner/plan/plan.js';
import { confirmByTyping } from './confirm.js';

/** One confirmation for all that several runs destroy. The answer is their number, so that it has to be read. */
export async function confirmMany(all: readonly Plan['destroys'][], signal: AbortSignal): Promise<void> {
  const losses = all.filter((destroys) => destroys !== undefined);
  if (losses.length === 0) return;
  const answer = losses.length === 1 ? losses[0]!.name : `destroy ${losses.length}`;
  const lines = losses.flatMap((destroys) => destroys.lines.map(printable));
  if (!(await confirmByTyping(lines, answer, signal)))
    throw new InputError('Not confirmed. Nothing was changed.');
}
