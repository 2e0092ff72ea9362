import { join } from 'node:path/win32';
import { z } from 'zod';
import { messageOf, RunError } from '../../model/errors.js';
import { packagePath } from '../../system/package.js';
import type { ToolRunner } from '../../system/tool.js';

/** The disk that an action is meant for. The script acts only if the disk of this number still matches. */
export interface Pin {
  Number: number;
  UniqueId: string;
  SerialNumber: string;
  Size: number;
}

export type StorageRequest =
  | { action: 'list' }
  | { action: 'clean'; disk: Pin }
  | { action: 'partition'; disk: Pin; sizeBytes: number }
  | { action: 'format'; disk: Pin; partition: number; label: string }
  | { action: 'mount'; disk: Pin; partition: number }
  | { action: 'unmount'; disk: Pin; partition: number; path: string }
  | { action: 'attach'; path: string; readOnly: boolean }
  | { action: 'detach'; path: string };

const SCRIPT = packagePath('templates', 'windows', 'storage.ps1');
const TIMEOUT_SECONDS = { list: 120, change: 3600 };
const answerSchema = z.object({ result: z.unknown().optional(), error: z.string().optional() });

/** By its full path: this runs as an administrator, whose PATH may hold anything. */
const powershell = (): string =>
  join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'WindowsPowerShell', 'v1.0', 'powershell.exe');

function decodeAnswer(output: string): z.infer<typeof answerSchema> | undefined {
  const [, encoded = ''] = /^answer (\S+)/m.exec(output) ?? [];
  try {
    return answerSchema.parse(JSON.parse(Buffer.from(encoded, 'base64').toString()));
  } catch {
    return undefined;
  }
}

/**
 * Has the shipped script carry out one request. The script is constant, and request and answer are JSON in base64,
 * so no text is ever parsed as code or passes through a code page. No signal cuts a change of a disk short.
 */
export async function askStorage(run: ToolRunner, request: StorageRequest): Promise<unknown> {
  const failure = (reason: string): RunError =>
    new RunError(`Windows PowerShell's Storage cmdlets failed to ${request.action}: ${reason.trim()}`);
  const flags = ['-NoProfile', '-NonInteractive', '-ExecutionPolicy', 'Bypass', '-File', SCRIPT];
  const { stdout, stderr } = await run(
    powershell(),
    [...flags, Buffer.from(JSON.stringify(request)).toString('base64')],
    { allowFailure: true, timeoutSeconds: TIMEOUT_SECONDS[request.action === 'list' ? 'list' : 'change'] },
  ).catch((error: unknown) => Promise.reject(failure(messageOf(error))));
  const answer = decodeAnswer(stdout);
  if (answer === undefined) {
    throw failure(
      `${(stderr || stdout).trim() || 'there was no answer.'} Check that ${SCRIPT} may be run here.`,
    );
  }
  if (answer.error !== undefined) throw failure(answer.error);
  return answer.result;
}
