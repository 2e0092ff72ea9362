// A job in DiskSpd's terms. Each setting is written once, as both its flag and its profile element.
import { resolve } from 'node:path';
import { InputError } from '../../model/errors.js';
import { MIB } from '../../model/units.js';
import type { Workload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';
import { threadCount } from '../external/threads.js';

export type Setting = [flag: string, element: string];

/** Writes take slices of a buffer this large, which holds the largest block twice. */
export const SOURCE_BYTES = 32 * MIB;

export function element(name: string, content: string | number | boolean): string {
  return `<${name}>${content}</${name}>`;
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Absolute, so that it is never taken for a flag, a disk number or a volume. Elsewhere than Windows it is for Wine. */
export function windowsPath(path: string): string {
  const disk = /^\\\\\.\\PHYSICALDRIVE(\d+)$/i.exec(path)?.[1];
  if (disk !== undefined) return `#${disk}`;
  const absolute = resolve(path);
  // DiskSpd reads paths in the system's code page, where Windows turns other letters into the nearest that it has.
  const misread = process.platform === 'win32' ? /[^ -~]|[*?"<>|]/ : /[^ -~]|[*?"<>|:\\]|[ .](\/|$)/;
  if (misread.test(absolute))
    throw new InputError(
      `DiskSpd could misread the path ${absolute}. Use one of plain ASCII letters, or the native generator.`,
    );
  return absolute.replaceAll('/', '\\');
}

/** DiskSpd's limit is in whole bytes a millisecond, for each thread. */
export function throttleBytesPerMs(workload: Workload): number | undefined {
  const { rateLimit, blockSizeBytes } = workload;
  return (
    rateLimit &&
    (rateLimit.perSecond * (rateLimit.unit === 'ios' ? blockSizeBytes : 1)) / 1000 / threadCount(workload)
  );
}

function patternSettings(workload: Workload): Setting[] {
  const { accessPattern, alignmentBytes, percentRandom = 100, distribution, writePercentage } = workload;
  if (accessPattern === 'sequential' || percentRandom === 0) {
    const strideBytes = workload.strideBytes ?? workload.blockSizeBytes;
    const shared = threadCount(workload) > 1;
    return [
      [
        `-s${shared ? 'i' : ''}${strideBytes}`,
        element('StrideSize', strideBytes) + element('InterlockedSequential', shared),
      ],
    ];
  }
  const settings: Setting[] = [[`-r${alignmentBytes}`, element('Random', alignmentBytes)]];
  if (percentRandom < 100) settings.push([`-rs${percentRandom}`, element('RandomRatio', percentRandom)]);
  const spread = distribution?.[writePercentage === 100 ? 'write' : 'read'];
  // DiskSpd gives the last zone whatever the others leave.
  const zones = spread?.kind === 'zoned' ? spread.zones.slice(0, -1) : [];
  if (zones.length === 0) return settings;
  const flag = `-rdpct${zones.map((zone) => `${zone.accessPercent}/${zone.rangePercent}`).join(':')}`;
  const ranges = zones.map((zone) => `<Range IO="${zone.accessPercent}">${zone.rangePercent}</Range>`);
  return [...settings, [flag, element('Distribution', element('Percent', ranges.join('')))]];
}

function dataSetting(sourceFile: string | undefined): Setting {
  const source =
    element('SizeInBytes', SOURCE_BYTES) + (sourceFile ? element('FilePath', escapeXml(sourceFile)) : '');
  return [
    `-Z${SOURCE_BYTES}${sourceFile ? `,${sourceFile}` : ''}`,
    element('WriteBufferContent', element('Pattern', 'random') + element('RandomDataSource', source)),
  ];
}

/** `sourceFile` holds the data to write, if that is not plain random. No setting creates or grows a file. */
export function targetSettings({ workload, region }: Job, sourceFile?: string): Setting[] {
  const { think, writePercentage } = workload;
  const threads = threadCount(workload);
  const throttle = throttleBytesPerMs(workload);
  const numbers: [flag: string, name: string, value: number | undefined][] = [
    ['-b', 'BlockSize', workload.blockSizeBytes],
    ['-B', 'BaseFileOffset', region.offsetBytes],
    ['-f', 'MaxFileSize', region.offsetBytes + region.lengthBytes],
    ['-w', 'WriteRatio', writePercentage],
    ['-t', 'ThreadsPerFile', threads],
    ['-o', 'RequestCount', workload.queueDepth / threads],
    ['-g', 'Throughput', throttle && Math.round(throttle)],
    ['-j', 'ThinkTime', think && Math.round(think.seconds * 1000)],
    ['-i', 'BurstSize', think && think.burstIos * threads],
  ];
  const settings = numbers.flatMap(([flag, name, value]): Setting[] =>
    value === undefined ? [] : [[`${flag}${value}`, element(name, value)]],
  );
  settings.push(...patternSettings(workload));
  if (workload.direct) settings.push(['-Su', element('DisableOSCache', true)]);
  if (workload.writeThrough) settings.push(['-Sw', element('WriteThrough', true)]);
  if (writePercentage > 0) settings.push(dataSetting(sourceFile));
  return settings;
}
