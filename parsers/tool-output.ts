import { InputError } from '../src/model/errors.js';
import { isCrystalDiskMark, parseCrystalDiskMark } from './crystaldiskmark.js';
import { isDiskSpdText, parseDiskSpdText } from './diskspd/text-results.js';
import { isDiskSpdXml, parseDiskSpdXml } from './diskspd/xml-results.js';
import { isFioJson } from './fio/json-document.js';
import { readFioJson } from './fio/json.js';
import { fioResult } from './fio/report-tests.js';
import { isFioTerse, readFioTerse } from './fio/terse.js';
import { isFioText, isFioTextRemnant, readFioText } from './fio/text.js';
import { isSqlioText, parseSqlio } from './storscore/sqlio.js';
import type { ToolResult } from './tool-result.js';

/** Another tool's report, recognised by its content. Undefined when it is none that we know. */
export function parseToolOutput(output: string, fileName: string): ToolResult | undefined {
  // Output that was pasted into mail or a web page comes back with no-break spaces.
  const text = output.replaceAll('\u00a0', ' ');
  if (isDiskSpdXml(text)) return parseDiskSpdXml(text, fileName);
  if (isDiskSpdText(text)) return parseDiskSpdText(text, fileName);
  // fio can print several formats of one run. The one that tells most is read.
  if (isFioJson(text)) return fioResult(readFioJson(text, fileName));
  if (isFioText(text)) return fioResult(readFioText(text, fileName));
  if (isFioTerse(text)) return fioResult(readFioTerse(text, fileName));
  if (isSqlioText(text)) return parseSqlio(text);
  if (isCrystalDiskMark(text)) return parseCrystalDiskMark(text, fileName);
  if (isFioTextRemnant(text)) return fioResult(readFioText(text, fileName));
  if (text.includes('<Profile>'))
    throw new InputError(
      `${fileName} is a DiskSpd profile, which holds no results. Give it to a test as xmlProfile.`,
    );
  return undefined;
}
