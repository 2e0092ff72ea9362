import { readFileSync } from 'node:fs';

/** Resolves when the child has written `pattern` to stderr. */
export function untilSaid(child, pattern) {
  let said = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => pattern.test((said += chunk)) && resolve(said));
    child.then(() => reject(new Error(`It ended without saying ${pattern}:\n${said}`)));
  });
}

/** A zombie has ended: it only waits for its parent. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
