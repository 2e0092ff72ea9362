import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { storeParcel } from '../../src/fleet/collect.js';
import { packParcel } from '../../src/fleet/host/parcel.js';
import { directoryNameOf } from '../../src/fleet/inventory.js';
import { storedRun } from '../support/recipes.js';
import { scratchDirectory } from '../support/scratch.js';

/** A host's directory, as a power cut leaves it. */
function hostRack(startedAt = '2026-01-01', result = 'one') {
  const directory = scratchDirectory();
  const runs = [{ name: 'd', options: { target: 'sim:' } }];
  writeFileSync(join(directory, '.rack.json'), JSON.stringify({ workingDirectory: '/', warnings: [], runs }));
  mkdirSync(join(directory, 'd'));
  const record = {
    formatVersion: 1,
    testId: 'd',
    status: 'running',
    startedAt,
    host: { name: 'localhost' },
    device: { kind: 'simulated' },
    warnings: [],
  };
  const files = {
    'run.json': JSON.stringify(record),
    'test-0001-a.json': result,
    '.lock': '',
    'report.html': '',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, 'd', name), text);
  return directory;
}

const pathsOf = ({ files }) => files.map(({ path }) => path);
const stampsOf = ({ files }) => Object.fromEntries(files.map(({ path, stamp }) => [path, stamp]));

test('a run that lost its process is interrupted, not running', async () => {
  expect((await packParcel(hostRack(), {})).drives).toEqual([
    { name: 'd', state: 'interrupted', storedTests: 1, simulated: true },
  ]);
});

test('only new and changed files are sent, in as many parcels as they need', async () => {
  const host = hostRack();
  const first = await packParcel(host, {}, 1);
  expect([pathsOf(first), first.more]).toEqual([['d/run.json'], true]);
  const second = await packParcel(host, stampsOf(first), 1);
  expect([pathsOf(second), second.more]).toEqual([['d/test-0001-a.json'], false]);
  const stamps = { ...stampsOf(first), ...stampsOf(second) };
  expect(pathsOf(await packParcel(host, stamps))).toEqual([]);
  writeFileSync(join(host, 'd/test-0001-a.json'), 'run again');
  expect(pathsOf(await packParcel(host, stamps))).toEqual(['d/test-0001-a.json']);
});

test('a file larger than a parcel arrives in pieces, and begins again if it changes on the way', async () => {
  const [host, here] = [hostRack(), scratchDirectory()];
  const trace = (root) => join(root, 'd/trace.bin');
  const fetchPiece = async () => {
    const stamps = existsSync(join(here, '.collected.json'))
      ? readFileSync(join(here, '.collected.json'))
      : '{}';
    const parcel = await packParcel(host, JSON.parse(stamps), 1, 100);
    await storeParcel(here, 'a', parcel);
    return parcel;
  };
  writeFileSync(trace(host), 'x'.repeat(1000));
  while (pathsOf(await fetchPiece())[0] !== 'd/trace.bin');
  await fetchPiece();
  expect(existsSync(trace(here))).toBe(false);
  const changed = Array.from({ length: 150 }, (_, index) => index).join();
  writeFileSync(trace(host), changed);
  while ((await fetchPiece()).more);
  expect(readFileSync(trace(here), 'utf8')).toBe(changed);
  expect(storedRun(join(here, 'd')).host.name).toBe('a');
  expect(readdirSync(join(here, 'd')).sort()).toEqual(['run.json', 'test-0001-a.json', 'trace.bin']);
});

test("collected results carry the inventory's name, and another run never replaces them", async () => {
  const here = scratchDirectory();
  await storeParcel(here, 'lab 1', await packParcel(hostRack(), {}));
  expect(storedRun(join(here, 'd')).host.name).toBe('lab 1');
  const other = await packParcel(hostRack('2026-02-02', 'two'), {});
  await expect(storeParcel(here, 'lab 1', other)).rejects.toThrow('holds another run');
  expect(readFileSync(join(here, 'd/test-0001-a.json'), 'utf8')).toBe('one');
});

test("a path that leaves the host's directory is not stored", async () => {
  const parent = scratchDirectory();
  const files = [{ path: '../beside/a.json', stamp: '', content: gzipSync('').toString('base64') }];
  await expect(storeParcel(join(parent, 'host'), 'a', { files })).rejects.toThrow('not a file of a run');
  expect(readdirSync(parent)).toEqual([]);
});

test('host names that differ get directories that differ, on any filesystem', () => {
  const names = ['lab1.example', 'Lab1.example', 'a b', 'a/b', '..', '测试', '試験'].map(directoryNameOf);
  expect(names[0]).toBe('lab1.example');
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(7);
  for (const name of names) expect(name).toMatch(/^\w[\w.-]*$/);
});
