import { execa } from 'execa';
import { InputError, RunError } from '../model/errors.js';
import { signalAll } from '../system/process-tree.js';
import { findTool } from '../system/tool.js';

export interface AnsibleCall {
  args: readonly string[];
  env?: Record<string, string>;
  signal: AbortSignal;
  /** The next line waits until this one is dealt with. */
  onLine: (line: string) => void | Promise<void>;
}

const FIXED_ENVIRONMENT = {
  // Ansible refuses the plain C locale.
  LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
  ANSIBLE_HOST_KEY_CHECKING: 'true',
  ANSIBLE_SSH_HOST_KEY_CHECKING: 'true',
  ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED: 'true',
  ANSIBLE_NOCOLOR: 'true',
  ANSIBLE_FORCE_COLOR: 'false',
  ANSIBLE_VERBOSITY: '0',
  ANSIBLE_NO_TARGET_SYSLOG: 'true',
  ANSIBLE_RETRY_FILES_ENABLED: 'false',
  PYTHONDONTWRITEBYTECODE: '1',
};

/** Runs one of Ansible's programs. When that fails, it gives what the program said. */
export async function runAnsible(name: string, call: AnsibleCall): Promise<string | undefined> {
  const { args, env, signal, onLine } = call;
  const path = findTool(name);
  if (path === undefined) {
    throw new InputError(
      `"drivescore fleet" needs Ansible on this machine, and ${name} is not on the PATH. Install it: "sudo apt install ansible-core", "sudo dnf install ansible-core" or "pipx install ansible-core".`,
    );
  }
  signal.throwIfAborted();
  const child = execa(path, args, {
    env: { ANSIBLE_PIPELINING: process.env.ANSIBLE_PIPELINING ?? 'true', ...FIXED_ENVIRONMENT, ...env },
    stdin: 'ignore',
    buffer: { stdout: false, stderr: true },
    // Without a terminal, ssh fails on an unknown host key, where it would wait on a question that nobody sees.
    detached: true,
    reject: false,
  });
  const stop = (): void => signalAll(child.pid === undefined ? [] : [-child.pid], 'SIGTERM');
  signal.addEventListener('abort', stop);
  try {
    for await (const line of child) await onLine(line);
  } catch (error) {
    stop();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
  }
  const { exitCode, stderr, code, signal: killer } = await child;
  signal.throwIfAborted();
  if (exitCode === undefined) throw new RunError(`${name} failed: ${killer ?? code}.`);
  return exitCode === 0 ? undefined : stderr.trim().slice(-2000) || `${name} ended with status ${exitCode}.`;
}
