import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../../model/errors.js';
import { RUN_FILE } from '../../store/file-names.js';
import { isRunDirectory, openRunDirectory } from '../../store/read-run.js';
import { readText } from '../../system/read-text.js';
import { runTool } from '../../system/tool.js';
import { diagnose } from '../doctor/diagnose.js';

/** JSON values by their name in the archive. */
export type Documents = Record<string, unknown>;

const DEEPEST_RUN = 3;
const KERNEL_LINES = 500;

/** All of these only read. */
const QUERIES: Record<string, { only?: RegExp; command: string }> = {
  lsblk: {
    command: 'lsblk --json --bytes -o NAME,TYPE,SIZE,MODEL,SERIAL,REV,TRAN,FSTYPE,LOG-SEC,PHY-SEC,SCHED,RO',
  },
  smartctl: { command: 'smartctl --xall --json' },
  'id-ctrl': { only: /nvme/, command: 'nvme id-ctrl -o json' },
  'id-ns': { only: /nvme/, command: 'nvme id-ns -o json' },
  'smart-log': { only: /nvme/, command: 'nvme smart-log -o json' },
  'error-log': { only: /nvme/, command: 'nvme error-log -o json' },
  'ocp-smart-log': { only: /nvme/, command: 'nvme ocp smart-add-log -o json' },
};

async function outputOf(name: string, args: string[]): Promise<string> {
  const { stdout, stderr } = await runTool(name, args, { allowFailure: true, timeoutSeconds: 20 });
  return stdout || stderr;
}

/** Text that is not JSON may hold a serial under any name, so only its last words, the error, are kept. */
async function askDisk(path: string): Promise<Documents> {
  const answers: Documents = {};
  for (const [name, { only, command }] of Object.entries(QUERIES)) {
    if (only && !only.test(path)) continue;
    const [program, ...args] = command.split(' ');
    const text = await outputOf(program!, [...args, path]).catch(messageOf);
    try {
      answers[name] = JSON.parse(text);
    } catch {
      answers[name] = {
        unavailable: text.trim().split('\n').length === 1 ? text.trim() : 'It gave no JSON.',
      };
    }
  }
  return answers;
}

function runsAt(path: string, depth = 0): string[] {
  if (isRunDirectory(path)) return [path];
  if (depth === DEEPEST_RUN || !statSync(path).isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .flatMap(({ name }) => runsAt(join(path, name), depth + 1));
}

/** Earlier attempts too. Logs, traces and reports stay out: they can name anything. */
function storedDocuments(directory: string, folder: string): Documents {
  const documents: Documents = {};
  for (const [index, name] of readdirSync(directory).sort().entries()) {
    const [, ordinal, attempt] = /^test-(\d+)-.*\.json(\.failed.*)?$/.exec(name) ?? [];
    if (name !== RUN_FILE && ordinal === undefined) continue;
    const plainName = ordinal === undefined ? name : `test-${ordinal}-${index}.json${attempt ?? ''}`;
    try {
      documents[`${folder}/${plainName}`] = JSON.parse(readText(join(directory, name)).text);
    } catch {
      documents[`${folder}/${plainName}`] = { unavailable: 'It is not whole JSON.' };
    }
  }
  return documents;
}

const isDisk = (path: string | undefined): path is string =>
  path !== undefined && existsSync(path) && statSync(path).isBlockDevice();

async function kernelMessages(): Promise<string[]> {
  const text = process.platform === 'linux' ? await outputOf('dmesg', []).catch(() => '') : '';
  const isTrouble = /error|fail|timeout|reset|abort|offline|AER|link is slow|limited by/i;
  const isStorage = /\] (nvme|ata\d|sd \d|pcieport|pci \S+: [\d.]+ Gb\/s|I\/O error|blk_|(EXT4-fs|XFS) )/;
  return text
    .split('\n')
    .filter((line) => isStorage.test(line) && isTrouble.test(line))
    .slice(-KERNEL_LINES);
}

export async function gather(inputs: readonly string[]): Promise<Documents> {
  const documents: Documents = {};
  const disks = new Set(inputs.filter(isDisk));
  const runs = inputs
    .filter((input) => !disks.has(input))
    .flatMap((input) => {
      const found = existsSync(input) ? runsAt(input) : [];
      if (found.length > 0) return found;
      throw new InputError(`${input} is neither a run, a folder of runs nor a disk. Give one of those.`);
    });
  for (const [index, directory] of runs.entries()) {
    Object.assign(documents, storedDocuments(directory, `run-${index + 1}`));
    const { device, host } = openRunDirectory(directory).run;
    if (host.name === hostname() && isDisk(device.path)) disks.add(device.path);
  }
  for (const [index, path] of [...disks].entries())
    documents[`disk-${index + 1}.json`] = await askDisk(realpathSync(path));
  const kernel = disks.size > 0 ? await kernelMessages() : undefined;
  return { 'machine.json': { ...(await diagnose()), kernel }, ...documents };
}
