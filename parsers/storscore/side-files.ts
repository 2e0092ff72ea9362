// The small files that StorScore saves beside each test's log.
import type { Health, WriteCounter } from '../../src/model/results/health.js';
import type { DeviceIdentity } from '../../src/model/results/results.js';
import type { SteadyState } from '../../src/model/results/steady-state.js';
import { sumOf } from '../../src/model/sum.js';
import { amountOf, scaled } from '../tool-result.js';

const mean = (values: readonly number[]): number | undefined =>
  values.length === 0 ? undefined : sumOf(values) / values.length;

/** `wmic.txt`. The oldest have no headings, and describe only the drive. */
export function parseWmic(text: string): { device: Omit<DeviceIdentity, 'kind'>; partitionBytes?: number } {
  const [drive = '', volume = ''] = text.replaceAll('\0', '').split('Win32_LogicalDisk\n');
  const field = (section: string, name: string): string | undefined =>
    new RegExp(`^[ \\t]*${name}=(.*)`, 'm').exec(section)?.[1]?.trim() || undefined;
  return {
    device: {
      path: field(drive, 'Name'),
      model: field(drive, 'Model'),
      serial: field(drive, 'SerialNumber'),
      firmware: field(drive, 'FirmwareRevision'),
      capacityBytes: amountOf(field(drive, 'Size')),
      sectorBytes: amountOf(field(drive, 'BytesPerSector')),
    },
    partitionBytes: amountOf(field(volume, 'Size')),
  };
}

/** `precondition-NAME.txt`. One that DiskSpd wrote, for several targets, ran for a fixed time and proves nothing. */
export function parsePrecondition(text: string): Pick<SteadyState, 'verdict'> & { seconds?: number } {
  const fixedSeconds = amountOf(/actual test time:\s*([\d.]+)s/.exec(text)?.[1]);
  if (fixedSeconds !== undefined) return { verdict: 'assumed', seconds: fixedSeconds };
  const [, word, rest = ''] =
    /\b(achieved|assumed|abandoned)\b(.*)/.exec(text.slice(text.indexOf('\n') + 1)) ?? [];
  const [, digits, unit] = /\b(\d+) (min|sec)/.exec(rest) ?? [];
  return {
    verdict: word === 'achieved' ? 'steady' : word === 'assumed' ? 'assumed' : 'not-steady',
    seconds: scaled(amountOf(digits), unit === 'min' ? 60 : 1),
  };
}

/** `background-NAME.txt`: for each command its description, its line and its process id, then a blank line. */
export function parseBackground(text: string): string[] {
  return text
    .split(/\n[ \t]*\n/)
    .map((entry) => entry.trim().split('\n')[0]!.trim())
    .filter((description) => description !== '');
}

/** `logman-pruned-NAME.csv`: a counter's name, then its samples, on each row. */
export function parseLogman(text: string): { cpuPercent?: number; statedQueueDepth?: number } {
  const rows = text.split('\n');
  const counterMean = (name: RegExp): number | undefined => {
    const matches = rows.filter((row) => name.test(row));
    const row = matches.find((candidate) => candidate.includes('Processor(_Total)')) ?? matches[0] ?? '';
    const cells = [...row.matchAll(/"([^"]*)"|[^,;"]+/g)].map(([bare, quoted]) => quoted ?? bare);
    return mean(cells.slice(1).flatMap((cell) => amountOf(cell.replace(',', '.')) ?? []));
  };
  return { cpuPercent: counterMean(/% Processor Time/), statedQueueDepth: counterMean(/Disk Queue Length/) };
}

/** `power-NAME.csv`: the host's watts, once a second. */
export function parsePowerWatts(text: string): number | undefined {
  return mean(text.split('\n').flatMap((line) => amountOf(line.replaceAll('"', '').split(',')[0]) ?? []));
}

/** StorageTool prints data units over 2048 as "MB". A data unit is 512,000 bytes, where it assumes 512. */
const STORAGE_TOOL_UNIT_BYTES = 2048 * 512_000;

/** The output of `StorageTool.exe -HealthInfo`, StorScore's collector for NVMe drives. */
export function parseStorageTool(text: string): Health {
  const field = (name: string): string | undefined =>
    new RegExp(`${name}:[ \\t]+(\\d{1,20})[ \\t]*$`, 'm').exec(text)?.[1];
  const counter = (name: string): WriteCounter | undefined => {
    const count = field(`${name} \\(MB\\)`);
    if (count === undefined) return undefined;
    return { count, unitBytes: STORAGE_TOOL_UNIT_BYTES, source: `StorageTool: ${name}` };
  };
  const [hostWritten, nandWritten] = [counter('Data Written'), counter('Media Units Written')];
  return {
    collector: 'StorageTool',
    hostWritten,
    nandWritten,
    missingReason: hostWritten && nandWritten ? undefined : 'StorageTool did not give both write counters',
    temperatureCelsius: amountOf(field('Composite Temperature')),
    wearRange: amountOf(field('Wear Range Delta')),
  };
}

/** When smartctl ran. Its zone is an ambiguous abbreviation, so the time is left as the host's clock showed it. */
export function parseSmartctlTime(text: string): string | undefined {
  const stamp = /Local Time is:\s+\w+ (\w{3} +\d+ \d\d:\d\d:\d\d \d{4})/.exec(text)?.[1];
  const time = new Date(`${stamp} UTC`);
  return stamp === undefined || Number.isNaN(time.getTime()) ? undefined : time.toISOString().slice(0, 19);
}

/** `smart.txt`, which names the drive where `wmic.txt` does not. */
export function parseSmartctlIdentity(text: string): Omit<DeviceIdentity, 'kind'> {
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}:[ \\t]+(.+)`, 'im').exec(text)?.[1]?.trim();
  return {
    model: field('(?:Device Model|Model Number|Product)'),
    serial: field('Serial Number'),
    firmware: field('Firmware Version'),
    capacityBytes: amountOf(field('User Capacity')?.split('bytes')[0]!.replace(/\D/g, '')),
  };
}
