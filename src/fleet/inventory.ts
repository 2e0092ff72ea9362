import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../model/errors.js';
import { fileNamePart } from '../store/file-names.js';
import { readBytes } from '../system/read-text.js';
import { runAnsible } from './ansible-tool.js';
import type { TargetChoice } from './questions.js';

type Variables = Record<string, unknown>;

export interface Host extends TargetChoice {
  name: string;
  /** Of its results, here and on the host. */
  directoryName: string;
  node: string;
  home?: string;
  /** As the inventory has them: no template in them is evaluated. */
  variables: Variables;
  isUngrouped: boolean;
}

interface Group {
  hosts?: unknown[];
}

/** Ansible prints a string that is marked `!unsafe` as an object. */
const unwrap = (value: unknown): unknown => (value as Variables | null)?.__ansible_unsafe ?? value;

/** A plain name stands as it is. Any other gets a hash, as two may differ only in what is left out. */
export function directoryNameOf(hostName: string): string {
  if (/^[a-z0-9][a-z0-9._-]{0,99}$/.test(hostName)) return hostName;
  return `${fileNamePart(hostName)}-${createHash('sha256').update(hostName).digest('hex').slice(0, 8)}`;
}

function toHost(name: string, variables: Variables, isUngrouped: boolean): Host {
  function texts(key: string): string[] | undefined {
    if (variables[key] === undefined || variables[key] === null) return undefined;
    const values = [variables[key]].flat().map(unwrap);
    if (values.length > 0 && values.every((value) => typeof value === 'string' && value !== ''))
      return values as string[];
    throw new InputError(
      `${key} of the host ${name} must be text, not ${JSON.stringify(variables[key])}. Quote it.`,
    );
  }
  function text(key: string): string | undefined {
    const [value, another] = texts(key) ?? [];
    if (another !== undefined) throw new InputError(`${key} of the host ${name} is a list. Give one value.`);
    return value;
  }
  const [targets, disks] = [texts('drivescore_target'), text('drivescore_disks')];
  if (targets && disks !== undefined)
    throw new InputError(`The host ${name} has both drivescore_target and drivescore_disks. Keep one.`);
  const [node = 'node', home] = [text('drivescore_node'), text('drivescore_home')];
  return { name, directoryName: directoryNameOf(name), targets, disks, node, home, variables, isUngrouped };
}

export const inventoryArguments = (paths: readonly string[]): string[] =>
  paths.map((path) => `--inventory=${resolve(path)}`);

async function linesOf(tool: string, args: string[], signal: AbortSignal): Promise<string[]> {
  const lines: string[] = [];
  const failure = await runAnsible(tool, { args, signal, onLine: (line) => void lines.push(line) });
  if (failure !== undefined) throw new InputError(`Ansible cannot read the inventory:\n${failure}`);
  return lines;
}

const startsWithMark = (path: string): boolean =>
  /^(efbbbf|fffe|feff)/.test(Buffer.from(readBytes(path, Infinity).subarray(0, 3)).toString('hex'));

function checkPath(path: string): void {
  if (!existsSync(path)) throw new InputError(`The inventory ${path} does not exist. Check the path.`);
  if (!/\.(ya?ml|json)$/.test(path) && statSync(path).isFile() && startsWithMark(path))
    throw new InputError(`${path} has a byte-order mark, which Ansible misreads. Save it as plain UTF-8.`);
  const names = [...resolve(path).matchAll(/\$\{?(\w+)/g)].map(([, name]) => name!);
  const variable = names.find((name) => name in process.env);
  if (variable === undefined) return;
  throw new InputError(
    `Ansible would read $${variable} in ${resolve(path)} as a variable, and open another file. Move the inventory.`,
  );
}

export async function readInventory(paths: readonly string[], signal: AbortSignal): Promise<Host[]> {
  paths.forEach(checkPath);
  const lines = await linesOf('ansible-inventory', [...inventoryArguments(paths), '--list'], signal);
  const { _meta: meta, ...rest } = JSON.parse(lines.join('\n')) as Variables;
  const groups = rest as Record<string, Group | undefined>;
  const namesIn = (group?: Group): string[] => (group?.hosts ?? []).map((name) => String(unwrap(name)));
  const variables = new Map(Object.entries((meta as { hostvars: Record<string, Variables> }).hostvars));
  const ungrouped = new Set(namesIn(groups.ungrouped));
  const names = [...new Set(Object.values(groups).flatMap(namesIn))];
  if (names.length === 0) throw new InputError(`${paths.join(', ')} names no host. Add one.`);
  return names
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => toHost(name, variables.get(name) ?? {}, ungrouped.has(name)));
}

/** The names that one of Ansible's host patterns matches. */
export async function matchHosts(
  paths: readonly string[],
  pattern: string,
  signal: AbortSignal,
): Promise<string[]> {
  const args = [...inventoryArguments(paths), '--list-hosts', '--', pattern];
  const names = (await linesOf('ansible', args, signal)).flatMap((line) => /^ {4}(.+)/.exec(line)?.[1] ?? []);
  if (names.length === 0) throw new InputError(`--limit ${pattern} matches no host of the inventory.`);
  return names;
}
