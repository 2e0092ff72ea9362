import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { open, readFile, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { messageOf, RunError } from '../model/errors.js';
import { reportCohort } from '../rack/run-rack.js';
import type { ReportOutcome } from '../report/create.js';
import { RUN_FILE } from '../store/file-names.js';
import { readRunRecord } from '../store/read-run.js';
import { readJsonFile } from '../system/json-file.js';
import { writeAtomically } from '../system/write-atomically.js';
import { askEach, type Reply } from './ansible.js';
import type { Fleet } from './fleet.js';
import type { Host } from './inventory.js';
import { type DriveStatus, FETCHED_UP_TO, type Parcel } from './questions.js';

/** For each file that was fetched, its size and time on the host. */
const STAMPS_FILE = '.collected.json';

export interface Collection {
  replies: Map<Host, Reply<DriveStatus[]>>;
  fetchedFiles: number;
  warnings: string[];
}

/** Where the pieces of a large file gather, hidden from reports until it is whole. */
const gatheringPath = (path: string): string => join(dirname(path), `.${basename(path)}.pieces`);

/** What was removed here, or is not accounted for, is fetched again. */
function readStamps(directory: string): Record<string, string> {
  try {
    const stamps = readJsonFile(join(directory, STAMPS_FILE), z.record(z.string(), z.string()));
    const isHere = ([path, stamp]: [string, string]): boolean =>
      existsSync(join(directory, stamp.includes(FETCHED_UP_TO) ? gatheringPath(path) : path));
    return Object.fromEntries(Object.entries(stamps).filter(isHere));
  } catch {
    return {};
  }
}

/** The report's Host column shows the inventory's name: machines from one image often share their own. */
function withHostName(bytes: Buffer, destination: string, name: string): string {
  const record = JSON.parse(bytes.toString()) as { host?: object; startedAt?: string };
  if (existsSync(destination) && readRunRecord(dirname(destination)).startedAt !== record.startedAt)
    throw new RunError(
      `${dirname(destination)} holds another run than the host's. Collect with another --results.`,
    );
  return `${JSON.stringify({ ...record, host: { ...record.host, name } }, undefined, 2)}\n`;
}

async function storePiece(path: string, bytes: Buffer, offsetBytes: number): Promise<void> {
  const file = await open(path, 'a');
  try {
    // A collection that was cut off may have stored more than its stamp says.
    await file.truncate(offsetBytes);
    await file.appendFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

export async function storeParcel(
  directory: string,
  hostName: string,
  { files }: Pick<Parcel, 'files'>,
): Promise<void> {
  if (files.length === 0) return;
  const stamps = readStamps(directory);
  for (const { path, stamp, content, piece } of files) {
    const parts = path.split('/');
    if (parts.length < 2 || parts.some((part) => part === '' || part.startsWith('.')))
      throw new RunError(`It sent "${path}", which is not a file of a run.`);
    const [destination, bytes] = [join(directory, path), gunzipSync(Buffer.from(content, 'base64'))];
    const isRecord = parts.length === 2 && parts[1] === RUN_FILE;
    mkdirSync(dirname(destination), { recursive: true });
    const gathering = gatheringPath(destination);
    if (piece) await storePiece(gathering, bytes, piece.offsetBytes);
    if (piece && !piece.isLast) {
      stamps[path] = `${stamp}${FETCHED_UP_TO}${piece.offsetBytes + bytes.length}`;
      continue;
    }
    if (isRecord) {
      const whole = piece ? await readFile(gathering) : bytes;
      await writeAtomically(destination, withHostName(whole, destination, hostName));
    } else await (piece ? rename(gathering, destination) : writeAtomically(destination, bytes));
    await rm(gathering, { force: true });
    stamps[path] = stamp;
  }
  await writeAtomically(join(directory, STAMPS_FILE), JSON.stringify(stamps));
}

/** Fetches the files that are new or changed. It removes nothing, here or on a host. */
export async function collectResults(fleet: Fleet): Promise<Collection> {
  const replies = new Map<Host, Reply<DriveStatus[]>>();
  const warnings = new Set<string>();
  const directoryOf = (host: Host): string => join(fleet.directory, host.directoryName);
  let fetchedFiles = 0;
  for (let hosts = fleet.hosts; hosts.length > 0;) {
    const unfinished: Host[] = [];
    const question = (host: Host) => ({ kind: 'collect', stamps: readStamps(directoryOf(host)) }) as const;
    await askEach(fleet, { hosts, question }, async (host, { answer, problem }) => {
      if (problem) return void replies.set(host, { problem });
      try {
        await storeParcel(directoryOf(host), host.name, answer);
      } catch (error) {
        return void replies.set(host, { problem: { kind: 'failed', message: messageOf(error) } });
      }
      replies.set(host, { answer: answer.drives });
      fetchedFiles += answer.files.filter(({ piece }) => piece?.isLast ?? true).length;
      for (const path of answer.tooLarge ?? [])
        warnings.add(`${host.name}: ${path} is too large to collect. Copy it yourself.`);
      if (answer.more) unfinished.push(host);
    });
    hosts = unfinished;
  }
  const ordered = new Map(fleet.hosts.map((host) => [host, replies.get(host)!]));
  return { replies: ordered, fetchedFiles, warnings: [...warnings] };
}

function subdirectories(directory: string): string[] {
  return (existsSync(directory) ? readdirSync(directory, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => join(directory, name))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** Of all that has been collected, also from hosts that are out of reach now. */
export function reportFleet({ directory, record }: Fleet): Promise<ReportOutcome | undefined> {
  return reportCohort(directory, subdirectories(directory).flatMap(subdirectories), record?.order.options);
}
