import { RunError } from '../../../model/errors.js';
import type { Clock } from '../../../system/clock.js';
import {
  type Controller,
  identifyController,
  identifyFormat,
  type Namespace,
  otherNamespaces,
  readPage,
} from '../drive/nvme.js';
import type { Eraser } from './eraser.js';

const FORMAT_TIMEOUT_SECONDS = 3600;
const SANITIZE_STALL_SECONDS = 6 * 3600;
const POLL_SECONDS = 1;
const SECURE_ERASE = { userData: 1, crypto: 2 };
const SANITIZE_ACTION = { blockErase: 2, cryptoErase: 4 };
const SANITIZE_STATUS = { complete: 1, running: 2, completeDeallocated: 4 };
const SANITIZE_LOG = { opcode: 0x02, namespaceId: 0xffff_ffff, cdw10: 0x81 | (127 << 16), bytes: 512 };

/** Neither command can be called back, and the drive finishes both by itself: an interrupt only ends the wait. */
async function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const finished = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
  });
  return Promise.race([work, aborted]).finally(() => finished.abort());
}

async function format(namespace: Namespace, secureErase: number, signal: AbortSignal): Promise<void> {
  // Whatever is left out goes back to 0, which can change the sector size.
  const { flags } = await identifyFormat(namespace);
  const kept = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
  const args = ['format', namespace.path, `--namespace-id=${namespace.id}`, `--ses=${secureErase}`, ...kept];
  signal.throwIfAborted();
  // --force skips nvme-cli's ten-second pause and its own exclusive open, which our claim would refuse.
  const { exitCode, stdout, stderr } = await unlessAborted(
    namespace.run('nvme', [...args, `--timeout=${FORMAT_TIMEOUT_SECONDS * 1000}`, '--force'], {
      timeoutSeconds: FORMAT_TIMEOUT_SECONDS + 60,
      allowFailure: true,
    }),
    signal,
  );
  // With FNA bit 0, nvme-cli 2.x wrongly believes that the sector size changed, and fails to tell the kernel so.
  if (exitCode !== 0 && !stdout.includes('Success formatting')) {
    throw new RunError(`nvme format failed: ${(stderr || stdout).trim()}`);
  }
  if (JSON.stringify((await identifyFormat(namespace)).flags) !== JSON.stringify(flags)) {
    throw new RunError(`nvme format changed the sector format, which was ${kept.join(' ')}.`);
  }
}

async function awaitSanitize(namespace: Namespace, clock: Clock, signal: AbortSignal): Promise<number> {
  let last = { progress: -1, atSeconds: 0 };
  for (;;) {
    const log = await readPage(namespace, SANITIZE_LOG);
    const [progress, status] = [log.readUInt16LE(0), log.readUInt16LE(2) & 7];
    if (status !== SANITIZE_STATUS.running) return status;
    if (progress !== last.progress) last = { progress, atSeconds: clock.seconds() };
    if (clock.seconds() - last.atSeconds > SANITIZE_STALL_SECONDS) {
      throw new RunError(`the sanitize has stood at ${Math.floor(progress / 655.36)}% for six hours.`);
    }
    await clock.sleep(POLL_SECONDS, signal);
  }
}

async function sanitize(
  namespace: Namespace,
  { can }: Controller,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  // One that an interrupted run started goes on, even across a power cycle.
  await awaitSanitize(namespace, clock, signal);
  signal.throwIfAborted();
  const action = can.sanitizeBlocks ? SANITIZE_ACTION.blockErase : SANITIZE_ACTION.cryptoErase;
  // Without --ause, a failed sanitize leaves the drive unusable until another one succeeds.
  await namespace.run('nvme', ['sanitize', namespace.path, `--sanact=${action}`, '--ause']);
  const status = await awaitSanitize(namespace, clock, signal);
  if (status !== SANITIZE_STATUS.complete && status !== SANITIZE_STATUS.completeDeallocated) {
    throw new RunError(`the drive ended the sanitize with status ${status}, which is not success.`);
  }
}

function reachOf(others: number[] | undefined): string | undefined {
  if (others === undefined)
    return 'it erases every namespace, and the drive does not say whether it has others';
  if (others.length === 0) return undefined;
  return `it would also erase namespace${others.length > 1 ? 's' : ''} ${others.join(', ')}`;
}

export async function nvmeErasers(
  namespace: Namespace,
  serial: string | undefined,
  clock: Clock,
): Promise<Eraser[]> {
  const controller = await identifyController(namespace);
  if (controller.serial !== serial) {
    throw new RunError(`the drive calls itself ${controller.serial}, and the kernel calls it ${serial}.`);
  }
  const { can, formatsAllNamespaces, erasesAllNamespaces } = controller;
  const reach = reachOf(await otherNamespaces(namespace, controller));
  const formatReach = formatsAllNamespaces || erasesAllNamespaces ? reach : undefined;
  const erasers: (Eraser | false)[] = [
    (can.sanitizeBlocks || can.sanitizeCrypto) && {
      method: 'nvme-sanitize',
      obstacle: reach,
      erase: (signal) => sanitize(namespace, controller, clock, signal),
    },
    can.format && {
      method: 'nvme-format',
      obstacle: formatReach,
      erase: (signal) => format(namespace, SECURE_ERASE.userData, signal),
    },
    can.cryptoFormat && {
      method: 'nvme-format-crypto',
      obstacle: formatReach,
      erase: (signal) => format(namespace, SECURE_ERASE.crypto, signal),
    },
  ];
  return erasers.filter((eraser) => eraser !== false);
}
