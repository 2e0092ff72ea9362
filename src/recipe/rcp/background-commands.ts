// The four scripts that StorScore's recipes run in the background, as steps of our own.
import { InputError } from '../../model/errors.js';
import { parseSize } from '../../model/units.js';
import type { BackgroundOptions } from '../options/step-options.js';
import type { WorkloadOptions } from '../options/stream-options.js';

const LOOP_SECONDS = 5;
const SCRIPT =
  /^\s*"?(?:[^\s"]*[\\/])?(write_forever|sync_loop|smart_loop|wmi_loop)(?:\.cmd)?"?(?:\s+(.*))?$/is;

/** DiskSpd's switches that change nothing here: times, output, and the unbuffered write-through that is always on. */
const IDLE_SWITCH = /^-(?:[dWC]\d+|L|h|Sh|si?)$/;

/** DiskSpd reads -g0 as no limit, but in a recipe it is a share of a baseline that was not measured. */
export class ZeroRate extends InputError {
  constructor() {
    super(
      'write_forever.cmd has -g0, which would be no limit at all. Let the test that the rate comes from run, or leave -g out.',
    );
  }
}

function withoutTarget(args: string, targetPath: string): string {
  const file = [`"${targetPath}"`, targetPath].find((name) => args === name || args.endsWith(` ${name}`));
  if (file !== undefined) return args.slice(0, -file.length);
  throw new InputError(
    `write_forever.cmd ${args} does not end with the target. It writes nowhere else: end the command with $target->file_name.`,
  );
}

/** The script passes its arguments to DiskSpd, whose defaults these are. Depth and rate are per thread there. */
function writeForever(args: string, targetPath: string): WorkloadOptions {
  const load: WorkloadOptions = {
    writePercentage: 100,
    accessPattern: 'sequential',
    blockSize: '64K',
    queueDepth: 2,
    writeThrough: true,
  };
  let threads = 1;
  let throttle: { amount: number; ios: boolean } | undefined;
  for (const word of withoutTarget(args, targetPath).match(/\S+/g) ?? []) {
    const [name, value] = [word.slice(0, 2), word.slice(2)];
    const isCount = /^\d+$/.test(value);
    if (name === '-b') load.blockSize = parseSize(value);
    else if (name === '-r') Object.assign(load, { accessPattern: 'random' }, value && { alignment: value });
    else if (name === '-w' && isCount) load.writePercentage = Number(value);
    else if (name === '-o' && isCount) load.queueDepth = Number(value);
    else if (name === '-t' && isCount) threads = Number(value);
    else if (name === '-g' && /^\d+(\.\d+)?i?$/.test(value))
      throttle = { amount: parseFloat(value), ios: value.endsWith('i') };
    else if (!IDLE_SWITCH.test(word))
      throw new InputError(
        `write_forever.cmd cannot take ${word}. It takes -b, -r, -w, -o, -t and -g with a number.`,
      );
  }
  if (throttle?.amount === 0) throw new ZeroRate();
  if (throttle) {
    const amount = throttle.amount * threads;
    load.rateLimit = throttle.ios ? `${amount}iops` : `${amount * 1000}B/s`;
  }
  return { ...load, threads, queueDepth: load.queueDepth * threads };
}

/** Undefined for any other command. Whatever volume or disk the loops name, they act on the target. */
export function builtInTask(command: string, targetPath: string): Partial<BackgroundOptions> | undefined {
  const [, script, args = ''] = SCRIPT.exec(command.trim()) ?? [];
  switch (script?.toLowerCase()) {
    case undefined:
      return undefined;
    case 'write_forever':
      return { load: writeForever(args, targetPath) };
    case 'sync_loop':
      return { flushEvery: LOOP_SECONDS };
    default:
      return { pollHealthEvery: LOOP_SECONDS };
  }
}
