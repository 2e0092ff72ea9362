import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { hasSamples, hasTools, samplePath } from '../../support/needs.js';
import { writeFiles } from '../../support/recipe-files.js';
import { scratchDirectory } from '../../support/scratch.js';
import { BLK, blktraceFile, iolog } from '../../support/traces.js';

const deviceOf = async (path) =>
  JSON.parse((await drivescore(['trace', 'info', path, '--json'])).stdout).devices[0];

test('info describes each device', async () => {
  const { stdout } = await drivescore([
    'trace',
    'info',
    writeFiles({ t: iolog('0 f read 0 4096', '2000000 f read 4096 12288', '2000000 f sync 0 0') }),
  ]);
  expect(stdout.split('\n')).toEqual([
    'fio iolog version 3, 1 file: 3 I/Os in 2 s',
    '',
    'f, up to offset 16 KiB',
    '  read  2 I/Os, 16 KiB in all, mean 8 KiB, largest 12K',
    '  flush 1 I/O',
  ]);
});

test('convert writes version 2 with waits', async () => {
  const cwd = dirname(
    writeFiles({ 'a.blktrace.0': blktraceFile([{ sector: 8 }, { timeNs: 2e6, categories: BLK.write }]) }),
  );
  await drivescore(['trace', 'convert', 'a', '-o', 'out', '--iolog-version', '2'], { cwd });
  expect(readFileSync(join(cwd, 'out'), 'utf8')).toBe(
    'fio version 2 iolog\n8,16 add\n8,16 open\n8,16 read 4096 4096\n8,16 wait 2000 0\n8,16 write 0 4096\n8,16 close\n',
  );
});

test('convert never replaces its input, and leaves nothing of a failure', async () => {
  const cwd = dirname(writeFiles({ t: iolog(...Array(30_000).fill('0 f read 0 4096'), 'damage', '') }));
  const outcomes = await Promise.all(
    ['t', 'out'].map((output) => drivescore(['trace', 'convert', 't', '-o', output], { cwd })),
  );
  expect(outcomes).toMatchObject(
    [/one of the traces/, /t:30002:/].map((message) => ({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    })),
  );
  expect(readdirSync(cwd)).toEqual(['t']);
});

test.skipIf(!hasSamples || !hasTools('blkparse'))(
  "blkparse agrees on a real binary trace's counts",
  async () => {
    // The sample was recorded on CPU 1, and blkparse drops events that are in another CPU's file.
    const cwd = scratchDirectory();
    writeFileSync(join(cwd, 's.blktrace.0'), '');
    copyFileSync(samplePath('trace', 'sample.blktrace.0'), join(cwd, 's.blktrace.1'));
    const { stdout } = await execa('blkparse', ['-i', 's'], { cwd });
    writeFileSync(join(cwd, 'text'), stdout);
    const [ios, kib] = /Reads Queued: +(\d+), +(\d+)KiB/.exec(stdout).slice(1).map(Number);
    const [binary, text] = await Promise.all(
      [samplePath('trace', 'sample.blktrace.0'), join(cwd, 'text')].map(deviceOf),
    );
    expect(binary.read).toMatchObject({ ios, bytes: kib * 1024 });
    expect(text).toEqual(binary);
  },
);

test.skipIf(!hasSamples)('the text samples give the totals that they state', async () => {
  const [nvme, trims] = await Promise.all(
    ['nvme-dmcrypt.blkparse.txt', 'fio-v3-trims.iolog'].map((name) => deviceOf(samplePath('trace', name))),
  );
  // Its summary says "Writes Queued: 248, 1,154KiB", and counts flushes as writes.
  expect([nvme.write.ios + nvme.flush.ios, Math.floor(nvme.write.bytes / 1024)]).toEqual([248, 1154]);
  expect(trims).toMatchObject({ write: { ios: 10 }, trim: { ios: 10, largestBytes: 2 ** 31 } });
});

test.each([
  [
    '128166400000000000,srv,0,Read,1048576,4096,210\n128166400000100000,srv,0,Write,2097152,8192,340\n128166400000200000,srv,0,Read,0,65536,400\n',
    [],
  ],
  [
    '3,R,1048576,4096,1600000000000000\n3,W,2097152,8192,1600000000010000\n3,R,0,65536,1600000000020000\n',
    [],
  ],
  [
    '259,0 0 1 0.000000000 100 D R 2048 + 8 [app]\n259,0 0 2 0.010000000 100 D WS 4096 + 16 [app]\n259,0 0 3 0.020000000 100 D R 0 + 128 [app]\n',
    [],
  ],
  [
    '0,r,2048,4\n10,w,4096,8\n20,r,0,64\n',
    ['--columns', 'time=1:ms,operation=2,offset=3:sectors,length=4:1K'],
  ],
])('info finds two reads and a write in 0.02 s: %#', async (t, flags) => {
  const { stdout } = await drivescore(['trace', 'info', writeFiles({ t }), '--json', ...flags]);
  expect(JSON.parse(stdout)).toMatchObject({
    seconds: 0.02,
    devices: [{ read: { ios: 2, bytes: 69_632 }, write: { ios: 1, bytes: 8192 } }],
  });
});
