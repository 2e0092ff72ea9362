import { truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { openInputs } from '../../../src/store/open-inputs.js';
import { SAVED_AS, writeFiles } from '../../support/recipe-files.js';
import { toolFixture } from '../../support/tool-outputs.js';

const NAMES = ['diskspd.txt', 'diskspd.xml', 'fio.json', 'sqlio.txt'];
const testsOf = (path) =>
  openInputs([path]).flatMap((source) => [...source.tests()].map((entry) => entry.test));
const descriptions = (source) => [...source.tests()].map((entry) => entry.test.description);

test.each(SAVED_AS)('output saved with %s is recognised by content, and gives the same tests', (_, save) => {
  for (const text of NAMES.map(toolFixture))
    expect(testsOf(writeFiles({ 'a.out': save(text) }))).toEqual(testsOf(writeFiles({ 'a.out': text })));
});

test('a file is a drive with tests named for their workloads; a folder, one with tests named for their files', () => {
  const file = writeFiles({
    'ssd/oltp.txt': toolFixture('sqlio.txt'),
    'ssd/night.json': toolFixture('fio.json'),
    'ssd/run_bw.1.log': '1000, 400, 0, 0\n',
    'ssd/run_iops.1.log': '1000, 100, 0, 0\n',
    'ssd/notes.txt': 'not a result',
  });
  expect(openInputs([file]).map(descriptions)).toEqual([['70-reads-30-writes-8K-random-QD8']]);
  expect(openInputs([dirname(dirname(file))]).map(descriptions)).toEqual([
    ['night: log + größe', 'night: scan', 'oltp', 'run'],
  ]);
});

test('a file that cannot be used is named, and the others are still read', () => {
  const good = writeFiles({
    'a.txt': toolFixture('sqlio.txt'),
    'b.xml': '<Profile>',
    'c.log': '1, 2, 0, 0\n',
    big: '',
  });
  truncateSync(join(dirname(good), 'big'), 2 ** 28 + 1);
  const notes = [];
  expect(openInputs([dirname(good)], (note) => notes.push(note))).toHaveLength(1);
  expect(notes).toEqual([
    expect.stringMatching(/b.xml is a DiskSpd profile/),
    expect.stringMatching(/big is .*over the limit/),
    expect.stringMatching(/c.log looks like a fio log, but its name/),
  ]);
  expect(() => openInputs([writeFiles({ 'a.txt': 'hello' })])).toThrow(
    /a.txt holds no results.\nName a drivescore/,
  );
});
