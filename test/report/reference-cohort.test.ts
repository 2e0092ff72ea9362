import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { report } from '../support/cohorts.js';
import { scratchDirectory } from '../support/scratch.js';

/** What StorScore itself computed from the invented figures of the fixture: General, Bing, Azure. */
const STORSCORE = {
  'Example SSD 01': [15.925, 38.034, 16.632],
  'Example SSD 02': [25.151, 10.747, 21.756],
  'Example SSD 03': [84.333, 77.936, 85.034],
  'Example SSD 04': [47.039, 59.024, 54.385],
  'Example SSD 05': [96.288, 97.957, 94.032],
};
const PERCENTILES = ['50th', '99th', '3-nines', '4-nines', '5-nines', '6-nines'];
const SECONDS = 3600;

function diskspdLog([writeMix, kib, pattern, depth, ios, ...figures]) {
  const latencies = figures.map((ms) => Number(ms).toFixed(3));
  const writes = Math.round((ios * writeMix) / 100);
  const table = (title, count) => {
    const bytes = count * kib * 1024;
    const cells = `${bytes} | ${count} | ${(bytes / 2 ** 20 / SECONDS).toFixed(2)} | ${(count / SECONDS).toFixed(2)}`;
    return `${title} IO\nthread | bytes | I/Os | MB/s | I/O per s | file\n---\n 0 | ${cells} | E:\\file (1GB)\n---\ntotal: ${cells}\n`;
  };
  const command = `DiskSpd.exe -w${writeMix} ${pattern === 'random' ? '-r' : '-si'} -b${kib}K -t1 -o${depth} -L E:\\file`;
  return `${command}

Command Line: ${command}

Input parameters:

\ttimespan:   1
\tduration: ${SECONDS}s
\tpath: 'E:\\file'
\t\tperforming mix test (read/write ratio: ${100 - writeMix}/${writeMix})
\t\tblock size: ${kib * 1024}
\t\tusing ${pattern === 'random' ? 'random I/O (alignment' : 'interlocked sequential I/O (stride'}: ${kib * 1024})
\t\tnumber of outstanding I/O operations: ${depth}
\t\tthreads per file: 1

Results for timespan 1:

actual test time:\t${SECONDS}.00s
thread count:\t\t1

${table('Total', Number(ios))}
${table('Read', ios - writes)}
${table('Write', writes)}
  %-ile |  Read (ms) | Write (ms) | Total (ms)
${latencies.map((ms, index) => `${PERCENTILES[index]} | ${ms} | ${ms} | ${ms}`).join('\n')}
max${` | ${latencies.at(-1)}`.repeat(3)}
`;
}

function writeStorScoreDirectories() {
  const root = scratchDirectory();
  const text = readFileSync(new URL('../fixtures/report/reference-cohort.csv', import.meta.url), 'utf8');
  for (const [model, ...figures] of text
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','))) {
    const directory = join(root, model);
    if (!existsSync(directory)) mkdirSync(directory);
    writeFileSync(join(directory, 'wmic.txt'), `Win32_DiskDrive\nModel=${model}\nSize=960197124096\n`);
    writeFileSync(join(directory, `test-${figures.slice(0, 4).join('-')}.txt`), diskspdLog(figures));
  }
  return root;
}

test("five StorScore directories get StorScore's own scores, within its rounding", async () => {
  const { scores, rows } = await report([writeStorScoreDirectories()]);
  expect(rows).toHaveLength(60);
  for (const [model, expected] of Object.entries(STORSCORE)) {
    const actual = ['General', 'Bing', 'Azure'].map((name) => scores(`${name} Score`)[model]);
    expect(actual, model).toEqual(expected.map((score) => expect.closeTo(score, 1)));
  }
});
