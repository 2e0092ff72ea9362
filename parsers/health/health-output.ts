import type { DeviceEntry } from '../../src/model/results/device-table.js';
import type { Health } from '../../src/model/results/health.js';
import { parseNvmeCliJson } from './nvme-cli-json.js';
import { parseSmartctlJson } from './smartctl-json.js';
import { parseSmartctlText } from './smartctl-text.js';

/** Saved output of smartctl or nvme-cli, told apart by its content. */
export function parseHealthOutput(
  text: string,
  fileName: string,
  table: readonly DeviceEntry[] = [],
): Health {
  // A prompt or a warning may have been saved with the JSON.
  const start = text.search(/^[ \t]*\{/m);
  if (start < 0) return parseSmartctlText(text, fileName, table);
  const json = text.slice(start, text.lastIndexOf('}') + 1);
  return /"(smartctl|json_format_version)"/.test(json)
    ? parseSmartctlJson(json, fileName, table)
    : parseNvmeCliJson(json, fileName);
}
