// One job's block of fio's default output. The layouts are those of stat.c, from 1.x on.
import { InputError } from '../../src/model/errors.js';
import type { FioDirection, FioLatency } from './json-document.js';
import type { FioEntry } from './report.js';

type Sections = Pick<FioEntry, 'read' | 'write' | 'trim' | 'mixed' | 'sync' | 'total_err'>;

/** A pattern in which a space is any white space or none, and `#` a number with its unit, as a group. */
export function loosely(source: string, flags = ''): RegExp {
  return new RegExp(
    source.replaceAll(' ', '\\s{0,40}').replaceAll('#', '(\\d{1,20}(?:[.,]\\d{1,9})?[A-Za-z]{0,5})(?:/s)?'),
    flags,
  );
}

const SECTION = loosely('\\b(read|write|trim|mixed) : (?=IOPS=|io=)|\\b(fsync)/fdatasync', 'g');
const RATES = loosely('^IOPS= # , BW= # \\(#\\) \\(#/ (\\d{1,12})msec\\)');
const OLD_RATES = loosely('^io= # , bw= # , iops= # , runt= (\\d{1,12})msec');
const ISSUED = loosely(
  'issued[\\sa-z/]{0,12}: total=(?:r=)?(\\d+)[,/](?:w=)?(\\d+)(?:[,/](?:d=)?(\\d+))?(?:,(\\d+))?,? short=(?:r=)?(\\d+)',
);
const NANOSECONDS_PER = { nsec: 1, usec: 1e3, msec: 1e6 };
/** Some versions drop the carry when they round, and print 10.96k as 10.0k. */
const MOST_PRINTING_ERROR = 0.11;
/** Three digits are the fewest that fio prints. */
const MOST_ROUNDING_ERROR = 0.006;

/** `380k`, `96.0GiB` or `819Mbit`. Before 2.17 `KB` and `MB` were binary. NaN if it is none of these. */
export function quantityOf(text: string | undefined, binaryBytes = false): number {
  const [, digits, prefix = '', binary, unit] =
    /^([\d.,]+)(?:([kKMGTP])(i)?)?(B|bit)?$/.exec(text ?? '') ?? [];
  const base = binary || (binaryBytes && unit) ? 1024 : 1000;
  const value = Number(digits?.replace(',', '.')) * base ** ' KMGTP'.indexOf(prefix.toUpperCase() || ' ');
  return unit === 'bit' ? value / 8 : value;
}

export const roughlyEqual = (a: number, b: number, slack = 0): boolean =>
  Math.abs(a - b) <= MOST_PRINTING_ERROR * Math.max(a, b) + slack;

export function damagedText(where: string, what: string): InputError {
  return new InputError(`${where}: ${what}. Use fio's output unedited.`);
}

function percentilesOf(block: string, kind: string): Record<string, number> | undefined {
  // Blocks by priority have `prio` before `percentiles`.
  const heading = new RegExp(`(?<!prio[ _])\\b${kind} percentiles \\(([num]sec)\\):`).exec(block);
  if (!heading) return undefined;
  const rest = block.slice(heading.index + heading[0].length).split(/percentiles/)[0]!;
  const unitNs = NANOSECONDS_PER[heading[1] as 'nsec'];
  const cells = [...rest.matchAll(loosely('(?<![\\d.])(\\d{1,3}[.,]\\d{1,20})th=\\[ (\\d{1,20})\\]', 'g'))];
  return Object.fromEntries(
    cells.map(([, percent, value]) => [percent!.replace(',', '.'), Number(value) * unitNs]),
  );
}

function latencyIn(block: string, kind: string, where: string): FioLatency | undefined {
  const start = loosely(`(?<!prio[\\s_])\\b${kind} \\(([num]sec)\\): (?=min=)`).exec(block);
  if (!start) return undefined;
  const rest = block.slice(start.index + start[0].length);
  const [, ...cells] = loosely('^min= # , max= # , avg= # , stdev').exec(rest) ?? [];
  const [min = NaN, max = NaN, mean = NaN] = cells.map(
    (cell) => quantityOf(cell) * NANOSECONDS_PER[start[1] as 'nsec'],
  );
  // An excerpt may end within the line.
  if (cells.length === 0 && !rest.includes('stdev')) return undefined;
  if (Number.isNaN(min + max + mean)) throw damagedText(where, `its ${kind} line cannot be read`);
  return { min, max, mean, percentile: percentilesOf(block, kind) };
}

/** IOPS, the run time, and the bytes by each figure that implies them. */
function ratesIn(block: string): { iops: number; runtime: number; bytes: number[] } | undefined {
  const [, iops, rate, otherRate, moved, ms] = RATES.exec(block) ?? [];
  if (ms) {
    const byRate = [rate, otherRate].map((each) => (quantityOf(each) * Number(ms)) / 1000);
    return { iops: quantityOf(iops), runtime: Number(ms), bytes: [...byRate, quantityOf(moved)] };
  }
  const [, oldMoved, oldRate, oldIops, oldMs] = OLD_RATES.exec(block) ?? [];
  if (!oldMs) return undefined;
  const bytes = [(quantityOf(oldRate, true) * Number(oldMs)) / 1000, quantityOf(oldMoved, true)];
  return { iops: quantityOf(oldIops), runtime: Number(oldMs), bytes };
}

/** IOPS and bytes have three or four digits. The count of I/Os and the block size give them in full. */
function directionIn(
  block: string,
  issued: number | undefined,
  sizes: readonly number[],
  where: string,
): FioDirection {
  const rates = ratesIn(block);
  if (!rates || [rates.iops, ...rates.bytes].some(Number.isNaN))
    throw damagedText(where, 'its line of rates cannot be read');
  const { iops, runtime } = rates;
  const seconds = runtime / 1000;
  // A dropped carry only ever lowers a figure.
  const [, second, third] = rates.bytes.sort((a, b) => a - b);
  const printedBytes =
    third !== undefined && third > second! * (1 + 2 * MOST_ROUNDING_ERROR) ? third : second!;
  if (!roughlyEqual(rates.bytes[0]!, rates.bytes.at(-1)!, 1024 * seconds))
    throw damagedText(where, 'its bytes, rate and time contradict each other');
  if (issued !== undefined && !roughlyEqual(issued, iops * seconds, seconds))
    throw damagedText(where, `${issued} I/Os in ${seconds} s are not ${iops} a second`);
  const ios = issued ?? (iops || 0.5) * seconds;
  const exactBytes = sizes
    .map((size) => size * ios)
    .find((bytes) => Math.abs(bytes / printedBytes - 1) < MOST_ROUNDING_ERROR);
  const io_bytes = issued === undefined ? printedBytes : (exactBytes ?? printedBytes);
  const [slat_ns, clat_ns, lat_ns] = ['slat', 'clat', 'lat'].map((kind) => latencyIn(block, kind, where));
  return { io_bytes, io_kbytes: io_bytes / 1024, iops, runtime, total_ios: ios, slat_ns, clat_ns, lat_ns };
}

/** `sizes` are the block sizes that the job may have had. `where` names the file, line and job. */
export function readSections(block: string, sizes: readonly number[], where: string): Sections {
  const [, ...counts] = ISSUED.exec(block) ?? [];
  const [read, write, trim, syncs, shortReads] = counts.map((count) => (count ? Number(count) : undefined));
  const starts = [...block.matchAll(SECTION)];
  const sections: Sections = {
    total_err: Number(loosely('errors : total=(\\d{1,20})').exec(block)?.[1] ?? 0),
  };
  for (const [index, start] of starts.entries()) {
    const own = block.slice(start.index + start[0].length, starts[index + 1]?.index);
    const name = (start[1] ?? 'sync') as 'read' | 'write' | 'trim' | 'mixed' | 'sync';
    if (sections[name]) throw damagedText(where, `it has two ${name} sections`);
    // fdatasync was long counted among the short reads.
    if (name === 'sync')
      sections.sync = { total_ios: syncs || shortReads, lat_ns: latencyIn(own, 'sync', where) };
    else {
      const issued = { read, write, trim, mixed: index === 0 ? read : undefined }[name];
      sections[name] = directionIn(own, issued, sizes, where);
    }
  }
  const unseen = [
    !sections.mixed && !sections.read && read,
    !sections.write && write,
    !sections.trim && trim,
  ];
  // A few I/Os that failed or never completed are issued too.
  if (starts.length > 0 && unseen.some((count) => Number(count) > 1024))
    throw damagedText(where, 'it lacks a direction in which it issued I/O');
  return sections;
}
