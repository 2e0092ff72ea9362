import type { FigureName } from '../../../model/results/columns.js';
import type { PageData, PageDrive, PageResult } from '../data.js';

export type MaybeResult = PageResult | null | undefined;

export interface Look {
  color: string;
  dash: number[];
}

export const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;

/** The drives on the charts. */
export const ticked = new Set(data.drives.slice(0, data.charted));

export const shownDrives = (): PageDrive[] => data.drives.filter((drive) => ticked.has(drive));

/** When the colours run out, they come round again with dashes. */
export function lookOf(index: number): Look {
  const round = Math.floor(index / data.colors.length) % 3;
  return { color: data.colors[index % data.colors.length]!, dash: [[], [8, 4], [2, 4]][round]! };
}

export function driveLook(drive: PageDrive): Look & { label: string } {
  return { label: drive.name, ...lookOf(data.drives.indexOf(drive)) };
}

/** Null where it was not measured. */
export function figure(result: MaybeResult, metric: FigureName): number | null {
  return result?.figures[data.metrics.indexOf(metric)] ?? null;
}

const TONES: Record<string, string> = { g: 'good', b: 'bad', u: 'unsure' };

export function toneOf(result: MaybeResult, metric: FigureName): string {
  return TONES[result?.tones[data.metrics.indexOf(metric)] ?? '-'] ?? '';
}
