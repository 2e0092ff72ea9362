// Stored settings in the words of a recipe.
import { formatSeconds, KIB, type Rate } from '../../model/units.js';
import { rateText } from '../figures/pacing.js';

const OPTION_NAMES: Partial<Record<string, string>> = {
  runSeconds: 'runTime',
  warmupSeconds: 'warmupTime',
  cellSeconds: 'cellTime',
  startBytes: 'offset',
  lengthBytes: 'size',
  ioLimitBytes: 'ioSize',
  flushEveryWrites: 'flushEvery',
  think: 'thinkTime',
  patternHex: 'pattern',
  tracePaths: 'trace',
  stepsBefore: 'the steps before it:',
};
const LONGEST_TEXT = 60;

export const settingName = (key: string): string => OPTION_NAMES[key] ?? key.replace(/Bytes$/, '');

/** Exact, so that two sizes never look the same. */
function sizeText(bytes: number): string {
  const power = [4, 3, 2, 1].find((each) => bytes > 0 && bytes % KIB ** each === 0) ?? 0;
  return `${bytes / KIB ** power} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

function plainText(key: string, value: unknown): string {
  if (value === undefined || value === null) return key === '--active-range' ? '100' : 'not set';
  if (typeof value === 'number' && /Bytes$|^bytes$|size$|^range$/.test(key)) return sizeText(value);
  if (typeof value === 'number' && /seconds$/i.test(key))
    return value % 60 ? `${value} s` : formatSeconds(value);
  if (typeof value !== 'object') return `${value as string | number | boolean}`;
  if (Array.isArray(value))
    return (
      value.map((each) => plainText(key, (each as { kind?: string } | null)?.kind ?? each)).join('/') ||
      'none'
    );
  if ('perSecond' in value) return rateText(value as Rate);
  const parts = Object.entries(value).map(([name, part]) => plainText(name, part));
  return ('read' in value && new Set(parts).size === 1 ? parts.slice(0, 1) : parts).join(' ');
}

export function settingText(key: string, value: unknown, capacityBytes?: number): string {
  if (key === 'range' && capacityBytes) return `${Math.round((100 * Number(value)) / capacityBytes)}%`;
  const text = plainText(key, value);
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 3)}...` : text;
}
