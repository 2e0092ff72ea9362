import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { createNewDirectory } from '../rack/run-rack.js';
import { readJsonFile } from '../system/json-file.js';
import { readBytes } from '../system/read-text.js';
import { writeAtomically } from '../system/write-atomically.js';
import type { Bundle } from './bundle.js';
import type { Order } from './questions.js';

const FLEET_FILE = '.fleet.json';
const BUNDLE_DIRECTORY = '.bundles';

const fleetRecord = z.object({
  startedAt: z.string(),
  hosts: z.array(z.string()),
  become: z.boolean(),
  order: z.custom<Order>((order) => typeof (order as Partial<Order> | null)?.options === 'object'),
  bundles: z.array(z.string().regex(/^[a-z]+-[0-9a-f]+$/)),
});

/** What the controller remembers of a run. */
export type FleetRecord = z.infer<typeof fleetRecord>;

export function readFleetRecord(directory: string): FleetRecord | undefined {
  const path = join(directory, FLEET_FILE);
  return existsSync(path) ? readJsonFile(path, fleetRecord) : undefined;
}

/** The bundles are kept, so that a host that joins late runs the same code and recipe as the others. */
export async function createFleetDirectory(
  directory: string,
  record: Omit<FleetRecord, 'bundles'>,
  bundles: readonly Bundle[],
): Promise<FleetRecord> {
  createNewDirectory(directory);
  mkdirSync(join(directory, BUNDLE_DIRECTORY));
  for (const { name, bytes } of bundles)
    await writeAtomically(join(directory, BUNDLE_DIRECTORY, name), bytes);
  const whole: FleetRecord = { ...record, bundles: bundles.map(({ name }) => name) };
  await writeAtomically(join(directory, FLEET_FILE), JSON.stringify(whole, undefined, 2));
  return whole;
}

export function readBundles(directory: string, { bundles }: FleetRecord): Bundle[] {
  return bundles.map((name) => ({
    name,
    bytes: readBytes(join(directory, BUNDLE_DIRECTORY, name), Infinity),
  }));
}
