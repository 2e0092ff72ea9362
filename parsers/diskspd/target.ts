// A profile's <Target> as a workload. The defaults are DiskSpd's (Common/Common.h).
import { InputError } from '../../src/model/errors.js';
import { sumOf } from '../../src/model/sum.js';
import { KIB } from '../../src/model/units.js';
import { type Distribution, plainWorkload, type Workload } from '../../src/model/workload/workload.js';
import { entropyFileCompressibility } from './time-span.js';
import { elementsAt, textAt, type XmlElement } from './xml-tree.js';

export function wholeNumber(
  text: string,
  what: string,
  where: string,
  max = Number.MAX_SAFE_INTEGER,
): number {
  if (/^\+?\d+$/.test(text.trim()) && Number(text) <= max) return Number(text);
  const bound = max < Number.MAX_SAFE_INTEGER ? ` from 0 to ${max}` : ', with no unit or separator';
  throw new InputError(`${where}: ${what} is "${text.slice(0, 40)}". Write a whole number${bound}.`);
}

export function numberAt(parent: XmlElement, name: string, where: string, max?: number): number | undefined {
  const text = textAt(parent, name);
  return text === undefined ? undefined : wholeNumber(text, `<${name}>`, where, max);
}

export function flagAt(parent: XmlElement, name: string, where: string): boolean {
  const text = textAt(parent, name) ?? 'false';
  if (/^(true|false|0|1)$/i.test(text)) return /^(true|1)$/i.test(text);
  throw new InputError(`${where}: <${name}> is "${text.slice(0, 40)}". Write true or false.`);
}

/** What the ranges leave of the I/O goes to what they leave of the target. */
function distributionOf(target: XmlElement, where: string): Workload['distribution'] {
  const zones = elementsAt(target, 'Distribution/Percent/Range').map(({ attributes, text }) => ({
    accessPercent: wholeNumber(attributes.get('io') ?? '', 'the IO of a <Range>', where, 100),
    rangePercent: wholeNumber(text, '<Range>', where, 100),
  }));
  if (zones.length === 0) return undefined;
  const accessPercent = 100 - sumOf(zones.map((zone) => zone.accessPercent));
  const rangePercent = 100 - sumOf(zones.map((zone) => zone.rangePercent));
  if (accessPercent !== 0 || rangePercent !== 0) zones.push({ accessPercent, rangePercent });
  if (zones.some((zone) => zone.accessPercent < 0 || zone.rangePercent <= 0)) {
    throw new InputError(
      `${where}: the <Range> elements do not fit. Keep both their I/O and their sizes within 100%.`,
    );
  }
  const zoned: Distribution = { kind: 'zoned', zones };
  return { read: zoned, write: zoned, trim: zoned };
}

/** <Throughput> is per thread, in bytes a millisecond unless its unit says IOPS. */
function rateLimitOf(target: XmlElement, threads: number, where: string): Workload['rateLimit'] {
  const perThread = numberAt(target, 'Throughput', where);
  if (!perThread) return undefined;
  const unit = elementsAt(target, 'Throughput')[0]!.attributes.get('unit') ?? 'BPMS';
  if (unit.toUpperCase() === 'IOPS') return { unit: 'ios', perSecond: perThread * threads };
  if (unit.toUpperCase() === 'BPMS') return { unit: 'bytes', perSecond: perThread * threads * 1000 };
  throw new InputError(`${where}: the unit of <Throughput> is "${unit}". Write IOPS or BPMS.`);
}

export function targetWorkload(target: XmlElement, where: string): Workload {
  const number = (name: string, max?: number): number | undefined => numberAt(target, name, where, max);
  const flag = (name: string): boolean => flagAt(target, name, where);
  const blockSizeBytes = number('BlockSize') ?? 64 * KIB;
  const threads = number('ThreadsPerFile') ?? 1;
  const [alignmentBytes, percentRandom] = [number('Random'), number('RandomRatio', 100)];
  const random = percentRandom === undefined ? alignmentBytes !== undefined : percentRandom > 0;
  const strideBytes = number('StrideSize') || blockSizeBytes;
  const [startBytes = 0, endBytes] = [number('BaseFileOffset'), number('MaxFileSize')];
  const rateLimit = rateLimitOf(target, threads, where);
  const thinkMs = number('ThinkTime');
  // DiskSpd shares a burst among the threads, and ignores think time under a rate limit.
  const burstIos = Math.max(1, Math.floor((number('BurstSize') ?? 1) / (threads || 1)));
  const zeros = textAt(target, 'WriteBufferContent/Pattern')?.toLowerCase() === 'zero';
  const sourceFile = textAt(target, 'WriteBufferContent/RandomDataSource/FilePath') ?? '';
  return plainWorkload({
    writePercentage: number('WriteRatio', 100) ?? 0,
    accessPattern: random ? 'random' : 'sequential',
    percentRandom: random && percentRandom !== 100 ? percentRandom : undefined,
    distribution: random ? distributionOf(target, where) : undefined,
    blockSizeBytes,
    alignmentBytes: alignmentBytes || blockSizeBytes,
    strideBytes: random || strideBytes === blockSizeBytes ? undefined : strideBytes,
    queueDepth: threads * (number('RequestCount') ?? 2),
    threads,
    direct: flag('DisableOSCache') || flag('DisableAllCache') || flag('DisableLocalCache'),
    writeThrough: flag('WriteThrough') || flag('DisableAllCache'),
    compressibility: zeros ? 100 : Math.min(100, entropyFileCompressibility(sourceFile) ?? 0),
    rateLimit,
    think: thinkMs && !rateLimit ? { seconds: thinkMs / 1000, burstIos } : undefined,
    startBytes: startBytes || undefined,
    lengthBytes: endBytes ? endBytes - startBytes : undefined,
  });
}
