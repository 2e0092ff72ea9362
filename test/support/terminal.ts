import { execa } from 'execa';
import { packagePath } from '../../src/system/package.js';

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs the command line under util-linux's `script`, and types `answer` when asked. All output is in `stdout`. */
export function drivescoreOnTerminal(args, answer, options = {}) {
  const command = [process.execPath, packagePath('bin/drivescore.js'), ...args].map(quoted).join(' ');
  const child = execa('script', ['-qec', command, '/dev/null'], { reject: false, ...options });
  let shown = '';
  child.stdout.on('data', function typeWhenAsked(chunk) {
    if (!(shown += chunk).includes('to go on')) return;
    child.stdout.off('data', typeWhenAsked);
    child.stdin.write(`${answer}\n`);
  });
  return child;
}
