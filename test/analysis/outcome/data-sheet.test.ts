import { expect, test } from 'vitest';
import { parseDataSheet } from '../../../src/report/settings/data-sheet-file.js';
import { drive, measured, report, savedFile } from '../../support/cohorts.js';

const held = (inputs, sheet) => report(inputs, { dataSheetFile: savedFile('sheet.yaml', sheet) });
const randomReads = (load = {}, facts = {}) =>
  measured('any name', { queueDepth: 256, iops: 800_000, ...load }, facts);

test('a sheet is read as vendors write it', () => {
  const text = `model: Acme 9000 # a comment
Sequential Read: up to 6.8 GB/s
sequential_writes: 2,700 MB/s
random read: 900K IOPS
random write: 120,000
random 70/30: 290K
read latency: 80 us
write latency: 0.015 ms
DWPD: 1
tolerance: 2,5 %`;
  expect(parseDataSheet(text, 'f')).toEqual({
    path: 'f',
    model: 'Acme 9000',
    tolerance: 0.025,
    claims: {
      ...{
        'sequential read': 6800,
        'sequential write': 2700,
        'random read': 900_000,
        'random write': 120_000,
      },
      ...{ 'random 70/30': 290_000, 'read latency': 0.08, 'write latency': 0.015, dwpd: 1 },
    },
  });
});

test.each([
  ['dwpd: 1\nrandom raed: 9K', /^f:2: .*Did you mean "random read"/],
  ['read latency: 80', /needs its unit/],
  ['sequential read: 6 Gb/s', /ambiguous/],
  ['random read: 5 MB/s', /not valid for "random read"/],
  ['random read: 0', /above 0/],
  ['tolerance: 0.05', /Write it like 5%/],
  ['random read: 1K\nRandom_Reads: 2K', /twice/],
])('%j is refused', (text, message) => {
  expect(() => parseDataSheet(text, 'f')).toThrow(message);
});

test.each([
  ['random read: 840K', 'pass'],
  ['random read: 850K', 'fail'],
  ['random read: 840K\ntolerance: 1%', 'fail'],
  ['random read: 800K\nmodel: ACME_9*', 'pass'],
  ['random read: 999K\nmodel: Acme 9000 Pro', 'unchecked'],
  ['random read: 800K\nrandom write: 1K', 'incomplete'],
])('800K IOPS against %j is %s', async (sheet, outcome) => {
  const { outcomes, limitsMissed } = await held([drive('Acme 9000', [randomReads()])], sheet);
  expect([outcomes[0].outcome, limitsMissed]).toEqual([outcome, outcome !== 'pass']);
});

test.each([{ queueDepth: 1 }, { direct: false }, { writeThrough: true }, { blockSizeBytes: 8192 }])(
  'a test with %j is not held to a claim',
  async (load) => {
    const { tables } = await held([drive('A', [randomReads(load)])], 'random read: 900K');
    expect(tables.Limits).toMatchObject([{ Result: 'not measured' }]);
  },
);

const narrowLink = {
  device: { setup: { link: { bus: 'pcie', gigatransfers: 8, lanes: 4, maxGigatransfers: 16 } } },
};

test.each([
  [/link could be the cause: it is linked at PCIe 3.0 x4/, {}, narrowLink],
  [/own CPU could be the cause/, { facts: { busiestThreadCpu: 0.99 } }, {}],
  [/host could be the cause: the I\/O went through a filesystem/, {}, { device: { kind: 'directory' } }],
  [/^$/, {}, {}],
])('a miss is explained by %s', async (cause, load, facts) => {
  const { tables } = await held([drive('A', [randomReads(load)], facts)], 'random read: 1M');
  expect(tables['Data Sheet']).toMatchObject([{ Claimed: 1e6, Measured: 8e5, Share: 80, Result: 'fail' }]);
  expect(tables['Data Sheet'][0].Notes ?? '').toMatch(cause);
});
