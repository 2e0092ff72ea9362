import { parseHealthOutput } from '../../../parsers/health/health-output.js';
import { messageOf } from '../../model/errors.js';
import type { DeviceEntry } from '../../model/results/device-table.js';
import type { Health } from '../../model/results/health.js';
import { runTool, type ToolRunner } from '../../system/tool.js';
import { readDeviceTable } from './device-table-file.js';
import { createNvmeCollector, type Nvme } from './nvme.js';

export interface HealthTarget {
  path: string;
  transport: 'nvme' | 'ata' | 'scsi' | 'other';
  /** The path of a user's device table. */
  deviceTable?: string;
}

type Collector = () => Promise<Health>;

const TIMEOUT_SECONDS = 30;
/** Where each transport keeps its standard count of host writes. */
const SMARTCTL_LOGS = {
  nvme: [],
  ata: ['--log=devstat'],
  scsi: ['--log=error'],
  other: ['--log=devstat', '--log=error'],
};

function createSmartctlCollector(
  { path, transport }: HealthTarget,
  table: readonly DeviceEntry[],
  run: ToolRunner,
): Collector {
  let format = ['--json'];
  const smartctl = async (): Promise<string> => {
    const args = [...format, '--info', '--health', '--attributes', ...SMARTCTL_LOGS[transport], path];
    return (await run('smartctl', args, { allowFailure: true, timeoutSeconds: TIMEOUT_SECONDS })).stdout;
  };
  return async () => {
    let output = await smartctl();
    // Before version 7 there is only text.
    if (output.includes('UNRECOGNIZED OPTION') && format.length > 0) {
      format = [];
      output = await smartctl();
    }
    return parseHealthOutput(output, `smartctl's answer for ${path}`, table);
  };
}

/** Reads a drive's counters, and never rejects. A bad device table is an InputError at once. */
export function createHealthReader(
  target: HealthTarget,
  run: ToolRunner = runTool,
): () => Promise<Health | { unavailable: string }> {
  const table = readDeviceTable(target.deviceTable);
  const nvme: Nvme = async (command, ...args) =>
    (await run('nvme', [command, target.path, ...args], { timeoutSeconds: TIMEOUT_SECONDS })).stdoutBytes;
  const collectors = [createSmartctlCollector(target, table, run)];
  if (target.transport === 'nvme') collectors.unshift(createNvmeCollector(nvme, table));
  return async () => {
    const failures: string[] = [];
    for (const collect of collectors) {
      try {
        const health = await collect();
        return failures.length > 0
          ? { ...health, missingReason: [health.missingReason, ...failures].join('; ') }
          : health;
      } catch (error) {
        failures.push(messageOf(error).replace(/\.+$/, ''));
      }
    }
    return { unavailable: failures.join('; ') };
  };
}
