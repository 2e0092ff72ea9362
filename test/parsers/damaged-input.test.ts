import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDiskSpdProfile } from '../../parsers/diskspd/profile.js';
import { parseFioLog } from '../../parsers/fio/log.js';
import { parseFioHistogramLog } from '../../parsers/fio/log-histogram.js';
import { fioLogsTest } from '../../parsers/fio/log-test.js';
import * as storScore from '../../parsers/storscore/side-files.js';
import { parseToolOutput } from '../../parsers/tool-output.js';
import { InputError } from '../../src/model/errors.js';
import { testFigures } from '../../src/model/results/figures.js';
import { decodeText } from '../../src/model/text/decode.js';
import { packagePath } from '../../src/system/package.js';
import { damaged } from '../support/damaged-input.js';
import { SAVED_AS } from '../support/recipe-files.js';
import { STORSCORE_FILES } from '../support/storscore-files.js';
import { histogramLog, toolFixture } from '../support/tool-outputs.js';

const withFigures = (result) => [result, testFigures(result)];
const output = (text) => parseToolOutput(text, 'a')?.tests.map(withFigures);
const logs = (text) =>
  withFigures(
    fioLogsTest(['bw', 'iops', 'lat'].map((kind) => ({ ...parseFioLog(text, 'a', kind), kind, job: '1' }))),
  );
const logRows = (size) =>
  Array.from({ length: 14 }, (_, row) => `${1 + (row >> 1)}000, ${500 + row}, ${row % 2}, ${size}, 0\n`).join(
    '',
  );

function checkNumbers(key, value) {
  if (typeof value === 'number' && !(Number.isFinite(value) && value >= 0))
    throw new Error(`${key} is ${value}`);
  return value;
}

test.each([
  ...[
    'diskspd.txt',
    'diskspd.xml',
    'fio.json',
    'fio.txt',
    'fio-2.txt',
    'fio.terse',
    'crystaldiskmark.txt',
    'sqlio.txt',
  ].map((name) => [name, toolFixture(name), output]),
  ['profile', readFileSync(packagePath('templates/sample.xml')), (text) => parseDiskSpdProfile(text, 'a')],
  [
    'fio histogram log',
    histogramLog(
      [
        [1000, 0, { 9: 40 }],
        [2000, 0, { 9: 5, 20: 50 }],
      ],
      29,
    ),
    (text) => withFigures(fioLogsTest([{ ...parseFioHistogramLog(text, 'a'), kind: 'clat_hist', job: '1' }])),
  ],
  ['averaged fio log', logRows(0), logs],
  ['fio log of every I/O', logRows(4096), logs],
  ...Object.entries({
    'wmic.txt': storScore.parseWmic,
    'smart.txt': storScore.parseSmartctlIdentity,
    'precondition-Log_and_index.txt': storScore.parsePrecondition,
    'background-Log_and_index.txt': storScore.parseBackground,
    'logman-pruned-Log_and_index.csv': storScore.parseLogman,
    'power-Log_and_index.csv': storScore.parsePowerWatts,
    'smart-before-Log_and_index.txt': storScore.parseStorageTool,
    'smart-before-Mixed.txt': storScore.parseSmartctlTime,
  }).map(([name, parse]) => [name, STORSCORE_FILES[name], parse]),
])('a damaged %s gives finite numbers or a clean error', (_, content, parse) => {
  const isClean = (bytes) => {
    try {
      JSON.stringify(parse(decodeText(bytes, 'a').text), checkNumbers);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(damaged(Buffer.from(content)), isClean), { seed: 1, numRuns: 300 });
});

test.each(['fio.txt', 'fio-2.txt', 'fio.terse', 'crystaldiskmark.txt'])(
  '%s, cut anywhere, gives no other rates than it does whole',
  (name) => {
    const text = toolFixture(name);
    const ratesOf = (part) => (output(part) ?? []).flatMap(([, figures]) => figures['IOPS Total'] ?? []);
    const whole = ratesOf(text);
    for (let length = 0; length < text.length; length += 7) {
      try {
        expect(whole).toEqual(expect.arrayContaining(ratesOf(text.slice(0, length))));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  },
);

describe.each(['fio.txt', 'fio-2.txt', 'fio.terse', 'crystaldiskmark.txt'])('%s', (name) => {
  const text = toolFixture(name);
  test.each([
    ...SAVED_AS,
    ['decimal commas', (plain) => plain.replace(/(?<=[ =;<[]\d+)\.(?=\d+(?![\d.]))/g, ',')],
    [
      'a shell prompt above and below',
      (plain) => `root@lab:~# ./bench --name=a --rw=randrw\n${plain}root@lab:~# `,
    ],
    ["a mail's quote marks", (plain) => plain.replace(/^/gm, '> ')],
    ["a log's time stamps", (plain) => plain.replace(/^/gm, '20:22:23 DEBUG| ')],
    ["a web page's spaces", (plain) => plain.replace(/ +/g, '\u00a0')],
  ])('gives the same with %s', (_, save) => {
    expect(output(decodeText(Buffer.from(save(text)), name).text)).toEqual(output(text));
  });
});
