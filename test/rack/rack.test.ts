import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dealCores } from '../../src/rack/cores.js';
import { refuseSharedDevices } from '../../src/rack/shared-devices.js';
import { rackFrame } from '../../src/cli/rack/rack-view.js';

test('each drive gets as many cores as its rivals, near it', () => {
  const [node0, node1] = [
    [1, 2, 3, 0],
    [4, 5, 6, 7],
  ];
  expect(dealCores([node0, node1, node0])).toEqual([
    [1, 2],
    [4, 5],
    [3, 0],
  ]);
});

test('a drive that is near every core leaves others theirs', () => {
  expect(
    dealCores([
      [0, 1, 2, 3],
      [0, 1],
    ]),
  ).toEqual([
    [2, 3],
    [0, 1],
  ]);
});

test('no cores are dealt when there is not one for each drive', () => {
  expect(
    dealCores([
      [0, 1],
      [0, 1],
      [0, 1],
    ]),
  ).toBeUndefined();
  expect(dealCores([[], []])).toBeUndefined();
});

test('of c cores, each of d drives gets floor(c / d), and none twice', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 24 }), fc.nat(100), (drives, spare) => {
      const pool = [...Array(drives + spare).keys()];
      const hands = dealCores(Array(drives).fill(pool));
      const each = Math.floor(pool.length / drives);
      expect(hands.map(({ length }) => length)).toEqual(Array(drives).fill(each));
      expect(new Set(hands.flat()).size).toBe(drives * each);
    }),
    { seed: 1 },
  );
});

const disk = (name, identity = {}, backingDisks = [name]) => ({
  identity: { kind: 'disk', path: `/dev/${name}`, uniqueId: name, model: 'M', ...identity },
  backingDisks,
});

test.each([
  ['a disk and its partition', disk('sdx'), disk('sdx1', {}, ['sdx']), 'are both on sdx'],
  ['a volume and its member', disk('dm-9', {}, ['sdx', 'sdy']), disk('sdy'), 'are both on sdy'],
  ['multipath', disk('sdx', { uniqueId: 'w' }), disk('sdy', { uniqueId: 'w' }), 'two paths to one drive'],
  [
    'two namespaces',
    disk('nvme9n1', { serial: 'S', namespaceId: 1 }),
    disk('nvme9n2', { serial: 'S', namespaceId: 2 }),
    'namespaces of one drive (serial S)',
  ],
])('%s cannot run side by side', (_, first, second, words) => {
  expect(() => refuseSharedDevices([first, disk('sdz'), second])).toThrow(words);
});

test("a RAID controller's volumes, which share its serial, can", () => {
  expect(() =>
    refuseSharedDevices([disk('sdx', { serial: 'S' }), disk('sdy', { serial: 'S' })]),
  ).not.toThrow();
});

test('the live view fits the terminal', () => {
  expect(rackFrame(['a 123456', 'b\n', 'c', 'd', 'e'], 12, 4)).toBe('a 123456\nb\\x0a\nand 3 more');
  expect(rackFrame(['a 123456'], 5, 24)).toBe('a 12');
});
