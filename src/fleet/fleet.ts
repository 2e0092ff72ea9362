import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { newRunDirectory } from '../api/results-place.js';
import { InputError } from '../model/errors.js';
import { isRackDirectory } from '../rack/record.js';
import { toSettings } from '../runner/options.js';
import { isRunDirectory } from '../store/read-run.js';
import { askAll, type Connection } from './ansible.js';
import { type Host, matchHosts, readInventory } from './inventory.js';
import { type FleetRecord, readFleetRecord } from './record.js';

export interface FleetRequest extends Omit<Connection, 'id'> {
  limit?: string;
  /** `results`, `testId` and `testIdPrefix`, as given. */
  naming: object;
}

/** One run on many hosts. */
export interface Fleet extends Connection {
  /** On the controller. */
  directory: string;
  /** Those that this command is for. */
  hosts: Host[];
  /** Absent when the run is new, or another controller began it. */
  record?: FleetRecord;
  /** Hosts of the run that the inventory no longer has. */
  lostHosts: string[];
}

async function chooseHosts({ inventories, limit, signal }: FleetRequest): Promise<Host[]> {
  const hosts = await readInventory(inventories, signal);
  if (limit === undefined) return hosts;
  const matched = new Set(await matchHosts(inventories, limit, signal));
  return hosts.filter(({ name }) => matched.has(name));
}

export async function newFleet(request: FleetRequest): Promise<Fleet> {
  const settings = toSettings({ ...request.naming, target: 'sim:' });
  const directory = newRunDirectory(settings, { kind: 'unknown', model: 'fleet' });
  return { ...request, id: basename(directory), directory, hosts: await chooseHosts(request), lostHosts: [] };
}

function newestRecorded(results: string, hosts: readonly Host[]): string | undefined {
  const names = new Set(hosts.map(({ name }) => name));
  const runs = (existsSync(results) ? readdirSync(results) : []).flatMap((id) => {
    const record = readFleetRecord(join(results, id));
    return record?.hosts.some((name) => names.has(name)) ? [{ id, startedAt: record.startedAt }] : [];
  });
  return runs.sort((a, b) => a.startedAt.localeCompare(b.startedAt)).at(-1)?.id;
}

async function newestOnHosts(request: FleetRequest, hosts: readonly Host[]): Promise<string> {
  const replies = await askAll({ ...request, id: '' }, { hosts, question: () => ({ kind: 'list' }) });
  const runs = [...replies.values()].flatMap(({ answer }) => answer ?? []);
  const newest = runs.sort((a, b) => a.startedMs - b.startedMs).at(-1);
  // The id becomes a directory here, so a host's word is checked as a user's is.
  if (newest) return toSettings({ testId: newest.id, target: 'sim:' }).testId!;
  const problems = [...replies].flatMap(([{ name }, { problem }]) =>
    problem ? [`${name}: ${problem.kind}: ${problem.message}`] : [],
  );
  const advice = 'No fleet run was found here or on the hosts. Start one with "drivescore fleet run".';
  throw new InputError([advice, ...problems].join('\n'));
}

/** The run that `testId` names, or else the latest on these hosts. */
export async function findFleet(request: FleetRequest): Promise<Fleet> {
  const { results, testId } = toSettings({ ...request.naming, target: 'sim:' });
  const chosen = await chooseHosts(request);
  const id = testId ?? newestRecorded(results, chosen) ?? (await newestOnHosts(request, chosen));
  const directory = resolve(results, id);
  if (isRunDirectory(directory) || isRackDirectory(directory))
    throw new InputError(
      `${directory} holds a run of this machine, not a fleet's. Give another --results or --test-id.`,
    );
  const record = readFleetRecord(directory);
  if (!record) return { ...request, id, directory, hosts: chosen, lostHosts: [] };

  const [recorded, known] = [new Set(record.hosts), new Set(chosen.map(({ name }) => name))];
  const hosts = chosen.filter(({ name }) => recorded.has(name));
  if (hosts.length === 0)
    throw new InputError(`None of these hosts is in the run ${id}. Check --inventory and --limit.`);
  const lostHosts = request.limit === undefined ? record.hosts.filter((name) => !known.has(name)) : [];
  return { ...request, become: request.become || record.become, id, directory, hosts, record, lostHosts };
}
