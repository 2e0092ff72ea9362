import type { LimitRule } from '../../analysis/outcome/limits.js';
import { parseFigure } from '../../model/results/figure-values.js';
import { parseFigureName, parseLimits } from '../../model/results/limits.js';
import { entriesOf, parseSettings, readSettingsText, type Setting } from './settings-file.js';

function ruleOf(pattern: string, column: Setting): LimitRule {
  const bounds = entriesOf(column, `"${column.key}: { min: 100000 }"`).map((bound) => {
    const name = column.at(() => parseFigureName(column.key));
    return [bound.key, bound.at(() => parseFigure(name, bound.text ?? null))] as const;
  });
  return { pattern, limits: column.at(() => parseLimits({ [column.key]: Object.fromEntries(bounds) })) };
}

/** Each key is a test's description, which may hold `*`, or else a column whose bounds hold for every test. */
export function parseLimitsFile(text: string, path: string): LimitRule[] {
  const example = '"4k Random Reads: { IOPS Total: { min: 100000 } }"';
  return entriesOf(parseSettings(text, path), example).flatMap((entry) => {
    const inner = entriesOf(entry, example);
    const isColumn = inner.some(({ key }) => /^(min|max)/i.test(key) && !/latency|temp/i.test(key));
    return isColumn ? [ruleOf('*', entry)] : inner.map((column) => ruleOf(entry.key, column));
  });
}

export function readLimitsFile(path: string): LimitRule[] {
  return parseLimitsFile(readSettingsText(path), path);
}
