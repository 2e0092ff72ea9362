// fio's terse output (--minimal), versions 2 to 5: a line for each job. Its fields are listed in fio's HOWTO.
import { sumOf } from '../../src/model/sum.js';
import { amountOf } from '../tool-result.js';
import type { FioDirection, FioLatency } from './json-document.js';
import { SECTIONS } from './json-job.js';
import { ALL_CLIENTS, type FioEntry, type FioReport, withoutClientSum } from './report.js';
import { damagedText } from './text-entry.js';

const START = /(?<![\w;.])(?:"?[345]"?;"?(fio-[^;\n"]{1,60})"?|2(?=;[^;\n]{1,256}(?:;\d{1,20}){8};))(?=;)/;
/** Of a direction's fields: those before its percentiles, the percentiles, and total latency. */
const [BEFORE, PERCENTILES, LATENCY] = [12, 20, 4];
/** After the directions: CPU, then the shares of 7 depths and 22 latencies. */
const SHARES = /;[\d.]+%;[\d.]+%(?:;\d+){3}(?:;(?:[\d.]+|-?nan)%){29}/;

interface Line {
  entry: FioEntry;
  version?: string;
  /** By section, the KiB/s of the job's whole group, or a bound on it. */
  groupRates: (number | undefined)[];
  disks: string;
}

export function isFioTerse(text: string): boolean {
  return /[345]"?;"?fio-\d/.test(text) || (/%=\d+"?;/.test(text) && START.test(text));
}

/** Bytes and time are exact, but IOPS are rounded down. A block size that is a power of two gives the count. */
function countOf(bytes: number, iops: number, seconds: number): number {
  const size = 2 ** Math.floor(Math.log2(bytes / (iops * seconds)) + 1e-9);
  const ios = bytes / size;
  return Number.isInteger(ios) && ios > 0 && ios < (iops + 1) * seconds ? ios : (iops || 0.5) * seconds;
}

function directionAt(
  fields: readonly string[],
  at: number,
  where: string,
): [FioDirection, number | undefined] {
  const number = (index: number): number => {
    const value = /nan/.test(fields[index] ?? '') ? 0 : amountOf(fields[index]?.replace(/%$/, ''));
    if (value === undefined) throw damagedText(where, `field ${index + 1} is not a number`);
    return value;
  };
  const latencyAt = (index: number): FioLatency => ({
    min: number(index),
    max: number(index + 1),
    mean: number(index + 2),
  });
  const [kib, rate, iops, runtime] = [number(at), number(at + 1), number(at + 2), number(at + 3)];
  const after = at + BEFORE + PERCENTILES;
  const [slat, clat, lat] = [latencyAt(at + 4), latencyAt(at + 8), latencyAt(after)];
  if (kib > 0 && !(Math.abs((1000 * kib) / runtime - rate) <= 1 + 1000 / runtime + rate / 100))
    throw damagedText(where, `${kib} KiB in ${runtime} ms are not ${rate} KiB a second`);
  const cells = fields.slice(at + BEFORE, after).map((cell) => cell.split('%='));
  // With lat_percentiles they are of total latency. Nothing says so, but for one beyond the longest completion.
  const ofTotal = cells.some(([, value]) => Number(value) > 1.02 * clat.max + 1) && lat.mean;
  (ofTotal ? lat : clat).percentile = Object.fromEntries(
    cells.map(([percent, value]) => [percent!, amountOf(value) ?? 0]),
  );
  const [share, meanRate] = [number(after + LATENCY + 2), number(after + LATENCY + 3)];
  const total_ios = countOf(kib * 1024, iops, runtime / 1000);
  return [
    { io_bytes: kib * 1024, io_kbytes: kib, iops, runtime, total_ios, slat, clat, lat },
    kib > 0 && share > 0 ? (100 * meanRate) / share : undefined,
  ];
}

/** Undefined when the line stops short. */
function readLine(text: string, version: string | undefined, where: string): Line | undefined {
  // A spreadsheet may have quoted the fields, padded the line and written decimal commas.
  const line = text.replaceAll('"', '').replace(/(?<=\d),(?=\d)/g, '.');
  const shares = SHARES.exec(line);
  if (!shares) return undefined;
  const fields = line.slice(0, shares.index).split(';');
  const starts = fields.flatMap((field, index) =>
    field.includes('%=') && !fields[index - 1]?.includes('%=') ? index - BEFORE : [],
  );
  const [first = 0] = starts;
  const [groupid, error] = [amountOf(fields[first - 2]), amountOf(fields[first - 1])];
  const length = BEFORE + PERCENTILES + LATENCY + (fields[0] === '5' ? 11 : 5);
  if (
    groupid === undefined ||
    error === undefined ||
    starts.length > 4 ||
    fields.length !== first + starts.length * length
  )
    throw damagedText(where, 'its fields are not those of a terse line');
  // Version 3 alone has no trims. unified_rw_reporting adds a sum, or leaves only that.
  const sections =
    starts.length === 1
      ? (['mixed'] as const)
      : SECTIONS.filter((name) => name !== 'trim' || fields[0] !== '3');
  const rest = line.slice(shares.index + shares[0].length);
  const disks = /^(?:;[^;]+(?:;\d+){7};[\d.]+%)*/.exec(rest)![0];
  const entry: FioEntry = {
    ...{ jobname: fields.slice(version ? 2 : 1, first - 2).join(';'), groupid, error },
    total_err: amountOf(/^;(\d+);\d+(?:;|\s*$)/.exec(rest.slice(disks.length))?.[1]),
  };
  const groupRates = starts.map((at, index) => {
    const [direction, groupRate] = directionAt(fields, at, where);
    entry[sections[index] ?? 'mixed'] = direction;
    return groupRate;
  });
  return { entry, version, groupRates, disks };
}

/**
 * Nothing marks where an appended run begins. But the lines of a run end with the same disk statistics, and each
 * states its share of its group's rate, which must have room for the lines before it.
 */
function belongsWith(earlier: readonly Line[], line: Line): boolean {
  const last = earlier.at(-1)!;
  if (line.entry.groupid < last.entry.groupid || line.version !== last.version || line.disks !== last.disks)
    return false;
  const group = [...earlier.filter(({ entry }) => entry.groupid === line.entry.groupid), line];
  const sections = SECTIONS.filter((section) => line.entry[section]);
  return sections.every((section, index) => {
    const parts = group.flatMap(({ entry }) => (entry[section]?.io_bytes ? entry[section] : []));
    const rate =
      (1000 * sumOf(parts.map(({ io_bytes }) => io_bytes / 1024))) /
      Math.max(...parts.map(({ runtime }) => runtime));
    return parts.length < 2 || (line.groupRates[index] ?? Infinity) + 1 >= 0.97 * rate;
  });
}

/** A job that verifies reads what it wrote, afterwards. A grouped reader and writer look the same, so neither is dropped. */
function apartFromVerifying(entry: FioEntry): FioEntry[] {
  const { read, write, jobname, groupid } = entry;
  if (!read?.io_bytes || read.io_bytes !== write?.io_bytes || read.runtime === write.runtime) return [entry];
  return [
    { ...entry, read: undefined },
    { ...entry, write: undefined, jobname: `${jobname} (reads)`, groupid: groupid + 0.5 },
  ];
}

export function readFioTerse(text: string, fileName: string): FioReport[] {
  const runs: { lines: Line[]; messages: string; cut?: boolean }[] = [];
  let [messages, closed] = ['', true];
  // A client prints each server's lines apart, and then their sum.
  const client = text.includes(`;${ALL_CLIENTS};`);
  for (const [index, row] of text.split('\n').entries()) {
    const start = START.exec(row);
    if (!start) {
      messages += `${row.slice(0, 500)}\n`;
      continue;
    }
    const line = readLine(row.slice(start.index), start[1], `${fileName}:${index + 1}`);
    const last = runs.at(-1);
    if (!last || closed || (line && !client && !belongsWith(last.lines, line)))
      runs.push({ lines: [], messages: '' });
    const run = runs.at(-1)!;
    run.messages += messages;
    if (line) run.lines.push(line);
    else run.cut = true;
    [messages, closed] = ['', !line || line.entry.jobname === ALL_CLIENTS];
  }
  if (runs.length === 0) runs.push({ lines: [], messages: '', cut: true });
  runs.at(-1)!.messages += messages;
  return runs.map(({ lines, messages, cut }) => ({
    format: 'terse',
    version: lines[0]?.version,
    entries: withoutClientSum(lines.map(({ entry }) => entry)).flatMap(apartFromVerifying),
    messages,
    extent: cut ? 'cut' : 'whole',
  }));
}
