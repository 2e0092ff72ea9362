import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readInventory } from '../../src/fleet/inventory.js';
import { checkSharedDrives, requireTargets } from '../../src/fleet/launch.js';
import { drivescore } from '../support/cli.js';
import { scratchDirectory } from '../support/scratch.js';

const target = { kind: 'disk', path: '/dev/sdx', serial: 'S1', uniqueId: 'disk:M:S1:' };
const plans = (...machines) =>
  new Map(
    machines.map((machine, index) => [{ name: `h${index}` }, { machine, members: [{ plan: { target } }] }]),
  );

test('one drive under two host names is refused, and one serial on two machines is warned of', () => {
  expect(() => checkSharedDrives(plans('m', 'm'))).toThrow('h0 and h1 are one machine');
  expect(checkSharedDrives(plans('m', 'n'))).toEqual([
    expect.stringContaining('h0 and h1 both show a drive with serial S1'),
  ]);
});

test('a host with no target is named', () => {
  const hosts = [{ name: 'a', disks: 'OSDisk:false' }, { name: 'b' }];
  expect(() => requireTargets({}, hosts)).toThrow('Nothing says what to test on b.');
  expect(() => requireTargets({ targets: ['sim:'] }, hosts)).not.toThrow();
});

test('an inventory whose path Ansible would expand is refused', async () => {
  const path = join(scratchDirectory(), '$PATH.ini');
  writeFileSync(path, '');
  await expect(readInventory([path], new AbortController().signal)).rejects.toThrow('would read $PATH in');
});

test.each(['utf8', 'utf16le'])(
  'an INI inventory in %s with a byte-order mark is refused by its cause',
  async (encoding) => {
    const path = join(scratchDirectory(), 'hosts.ini');
    writeFileSync(path, '\ufefflab1', encoding);
    await expect(readInventory([path], new AbortController().signal)).rejects.toThrow('byte-order mark');
  },
);

test('without Ansible, it says what to install', async () => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, 'hosts.ini'), '');
  const { exitCode, stderr } = await drivescore(['fleet', 'status', '-i', 'hosts.ini'], {
    cwd,
    env: { PATH: cwd },
  });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('apt install ansible-core')]);
});
