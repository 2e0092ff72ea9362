import { InputError } from '../src/model/errors.js';
import { isDiskSpdText, parseDiskSpdText } from './diskspd/text-results.js';
import { isDiskSpdXml, parseDiskSpdXml } from './diskspd/xml-results.js';
import { isFioJson } from './fio/json-document.js';
import { parseFioJson } from './fio/json.js';
import { isSqlioText, parseSqlio } from './storscore/sqlio.js';
import type { ToolResult } from './tool-result.js';

/** Another tool's report, recognised by its content. Undefined when it is none that we know. */
export function parseToolOutput(output: string, fileName: string): ToolResult | undefined {
  // Output that was pasted into mail or a web page comes back with no-break spaces.
  const text = output.replaceAll('\u00a0', ' ');
  if (isDiskSpdXml(text)) return parseDiskSpdXml(text, fileName);
  if (isDiskSpdText(text)) return parseDiskSpdText(text, fileName);
  if (isFioJson(text)) return parseFioJson(text, fileName);
  if (isSqlioText(text)) return parseSqlio(text);
  if (/^(Run status group \d|3;fio-\d)/m.test(text))
    throw new InputError(`${fileName} is fio's plain or terse output. Run fio with --output-format=json+.`);
  if (text.includes('<Profile>'))
    throw new InputError(
      `${fileName} is a DiskSpd profile, which holds no results. Give it to a test as xmlProfile.`,
    );
  return undefined;
}
