// CrystalDiskMark's text, from version 3 on. The layouts are those of SaveText in its DiskMarkDlg.cpp.
import { InputError } from '../src/model/errors.js';
import type { StreamResult } from '../src/model/results/stream-result.js';
import { KIB, MIB } from '../src/model/units.js';
import { failedTest, numberIn, type ToolResult, type ToolTest } from './tool-result.js';

/** `RND 4KiB (Q= 32, T= 1):`, or before version 7 `Random Read 4KiB (Q= 32,T= 1) :` and `Random Read 4KB (QD=32) :`. */
const ROW =
  /\b(SEQ|RND|Sequential|Random) {0,9}(Read|Write)? {0,9}(?:(\d{1,4})([KM])i?B)? {0,9}(?:\(QD?= {0,9}(\d{1,4})(?:, {0,9}T= {0,9}(\d{1,3}))?\))? {0,9}: {0,20}([\d.,]{1,16}) MB\/s(?: {0,9}\[ {0,20}([\d.,]{1,16}) IOPS\])?(?: {0,9}< {0,20}([\d.,]{1,16}) us>)?/;
const DEFAULT_PASS_SECONDS = 5;

export function isCrystalDiskMark(text: string): boolean {
  return /CrystalDiskMark \d|\(Q= *\d+, *T= *\d+\)/.test(text) && ROW.test(text.replaceAll('\t', ' '));
}

/** Every number has decimals, so its last mark is the decimal one. */
const decimalOf = (text: string | undefined): number =>
  Number(text?.replace(/[.,](?=.*[.,])/g, '').replace(',', '.') ?? NaN);

function rowStream(
  row: RegExpExecArray,
  sectionWrites: number | undefined,
  seconds: number,
  where: string,
): StreamResult {
  const [, pattern, direction, size, unit, depth = '1', threads = '1', rate, statedIops, latency] = row;
  const writePercentage = direction ? Number(direction === 'Write') * 100 : sectionWrites;
  const random = pattern!.startsWith('R');
  // Versions 4 to 6 do not print the size of sequential I/Os: 128 KiB with a depth, and else 1 MiB.
  const blockSizeBytes = size ? Number(size) * (unit === 'K' ? KIB : MIB) : row[5] ? 128 * KIB : MIB;
  const bytesPerSecond = decimalOf(rate) * 1e6;
  const iops = bytesPerSecond / blockSizeBytes;
  if (!(Math.abs(iops - decimalOf(statedIops ?? String(iops))) <= 0.06 + 600 / blockSizeBytes))
    throw new InputError(
      `${where}: its MB/s, IOPS and size contradict each other. Use CrystalDiskMark's text unedited.`,
    );
  if (writePercentage === undefined)
    throw new InputError(
      `${where} stands under no [Read], [Write] or [Mix] line. Give all of CrystalDiskMark's text.`,
    );
  const ios = iops * seconds;
  const sumNs = decimalOf(latency) * 1000 * ios;
  const key = writePercentage === 0 ? 'read' : writePercentage === 100 ? 'write' : 'undivided';
  return {
    name: 'CrystalDiskMark',
    workload: {
      ...{
        writePercentage,
        trimPercentage: 0,
        blockSizeBytes,
        accessPattern: random ? 'random' : 'sequential',
      },
      ...{ queueDepth: Number(depth) * Number(threads), threads: Number(threads), direct: true },
    },
    seconds,
    [key]: { ios, bytes: bytesPerSecond * seconds, latency: sumNs > 0 ? { sumNs } : undefined },
  };
}

/** A test for each row. One of zeros was not run. */
export function parseCrystalDiskMark(text: string, fileName: string): ToolResult {
  const generator = { name: 'crystaldiskmark', version: /CrystalDiskMark (\d[\w.]*)/.exec(text)?.[1] };
  const seconds = numberIn(text, /Measure (\d{1,4}) sec/) || DEFAULT_PASS_SECONDS;
  const tests: ToolTest[] = [];
  let writePercentage: number | undefined;
  for (const [index, line] of text.replaceAll('\t', ' ').split('\n').entries()) {
    const where = `${fileName}:${index + 1}`;
    const section = /\[(Read|Write|Mix)\]/.exec(line)?.[1];
    if (section)
      writePercentage =
        section === 'Mix' ? numberIn(line, /Write (\d\d?)%/) : Number(section === 'Write') * 100;
    const row = ROW.exec(line);
    if (!row && /\(Q=.*MB\/s/.test(line))
      throw new InputError(`${where} is not a row that CrystalDiskMark writes. Use its text unedited.`);
    if (!row || decimalOf(row[7]) === 0) continue;
    const streams = [rowStream(row, writePercentage, seconds, where)];
    tests.push({ status: 'complete', generator, streams, warnings: [{ kind: 'best-of-passes' }] });
  }
  return {
    tests: tests.length > 0 ? tests : [failedTest(generator, 'incomplete', 'CrystalDiskMark ran no test.')],
  };
}
