import { type ClaimName, CLAIMS, type DataSheet } from '../../analysis/outcome/data-sheet.js';
import { parseFigure, parseNumber } from '../../model/results/figure-values.js';
import { didYouMean } from '../../model/text/suggest.js';
import { entriesOf, parseSettings, readSettingsText, refuse, type Setting } from './settings-file.js';

const KEYS = ['model', 'tolerance', ...Object.keys(CLAIMS)];
const DEFAULT_TOLERANCE = 0.05;

/** `Random_Reads`, `randomRead` and `random-read` are one key. */
const bare = (key: string): string =>
  key
    .toLowerCase()
    .replace(/[\s_/-]/g, '')
    .replace(/(read|write)s$/, '$1');

function toleranceOf(setting: Setting, text: string): number {
  const percent = setting.at(() => parseNumber(text.replace(/\s*%$/, '')));
  // A bare 0.05 could be 5% or 0.05%.
  const isClear = text.endsWith('%') || percent === 0 || (percent ?? 0) >= 1;
  if (percent === undefined || !isClear || percent < 0 || percent >= 100)
    refuse(setting, `the tolerance "${text}" is not a percentage below 100. Write it like 5%.`);
  return percent / 100;
}

function claimOf(setting: Setting, name: ClaimName, text: string): number {
  const { column, unit } = CLAIMS[name];
  // Sheets give these in either of two units, a thousand times apart.
  if ((unit === 'us' || unit === 'MB/s') && /\d$/.test(text))
    refuse(setting, `"${name}" needs its unit. Write it like ${unit === 'us' ? '80 us' : '6800 MB/s'}.`);
  const value = setting.at(() => parseFigure(column, text.replace(/^up to\s+/i, ''), unit, name));
  if (!(value > 0)) refuse(setting, `"${name}" must be above 0. Leave it out if nothing is claimed.`);
  return value;
}

export function parseDataSheet(text: string, path: string): DataSheet {
  const sheet: DataSheet = { path, claims: {}, tolerance: DEFAULT_TOLERANCE };
  const [root, seen] = [parseSettings(text, path), new Set<string>()];
  for (const setting of entriesOf(root, '"random read: 900K IOPS"')) {
    const key = KEYS.find((each) => bare(each) === bare(setting.key));
    if (key === undefined)
      refuse(
        setting,
        `"${setting.key}" is not a key of a data sheet.${didYouMean(setting.key, KEYS) || ` They are ${KEYS.join(', ')}.`}`,
      );
    if (seen.has(key)) refuse(setting, `"${key}" stands here twice. Keep one.`);
    seen.add(key);
    if (!setting.text) refuse(setting, `"${key}" needs one value. Give it, or leave the key out.`);
    if (key === 'model') sheet.model = setting.text;
    else if (key === 'tolerance') sheet.tolerance = toleranceOf(setting, setting.text);
    else sheet.claims[key as ClaimName] = claimOf(setting, key as ClaimName, setting.text);
  }
  return sheet;
}

export function readDataSheet(path: string): DataSheet {
  return parseDataSheet(readSettingsText(path), path);
}
