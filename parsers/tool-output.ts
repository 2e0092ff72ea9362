import { isDiskSpdText, parseDiskSpdText } from './diskspd-text.js';
import type { ToolResult } from './tool-result.js';

/** Another tool's output, recognised by its content. Undefined when it is none that we know. */
export function parseToolOutput(text: string, fileName: string): ToolResult | undefined {
  if (isDiskSpdText(text)) return parseDiskSpdText(text, fileName);
  return undefined;
}
