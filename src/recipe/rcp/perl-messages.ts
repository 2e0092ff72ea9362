import { didYouMean } from '../../model/text/suggest.js';
import type { SourceLocation } from '../program.js';

const VOCABULARY = [
  ...['test', 'purge', 'initialize', 'precondition', 'idle', 'bg_exec', 'fg_exec', 'bg_killall', 'include'],
  ...['do_matrix', 'do_stress_tests'],
];
const LIBRARIES: Record<string, string> = { do_matrix: 'matrix.rpm', do_stress_tests: 'stress.rpm' };

function adviceFor(message: string): string {
  if (message.startsWith('Unrecognized character'))
    return ' The line may hold a typographic quote or a non-breaking space: type it again in plain text.';
  const name = /^Undefined subroutine &main::(\w+)/.exec(message)?.[1];
  if (name === undefined) return '';
  return Object.hasOwn(LIBRARIES, name)
    ? ` Put include '${LIBRARIES[name]}'; before it.`
    : didYouMean(name, VOCABULARY);
}

/** Takes the `at FILE line N` out of a Perl error or warning. Of several, as after a syntax error, the first counts. */
export function locatePerlMessage(
  message: string,
  files: Iterable<string>,
  fallback: SourceLocation,
): { message: string; at: SourceLocation } {
  const [first] = [...files]
    .map((file) => ({ file, marker: ` at ${file} line `, index: message.indexOf(` at ${file} line `) }))
    .filter(({ index }) => index >= 0)
    .sort((a, b) => a.index - b.index);
  if (!first) return { message: message.trim(), at: fallback };
  const [, line, near = ''] =
    /^(\d+)(, near ".*?"(?=\n|$)|, at (?:EOF|end of line))?/s.exec(
      message.slice(first.index + first.marker.length),
    ) ?? [];
  const sentence = `${message.slice(0, first.index)}${near}`.replace(/\s+/g, ' ').trim();
  return {
    message: `${sentence.replace(/\.$/, '')}.${adviceFor(sentence)}`,
    at: { file: first.file, line: line === undefined ? undefined : Number(line) },
  };
}
