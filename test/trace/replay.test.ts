import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prepareReplay } from '../../src/trace/replay.js';
import { writeFiles } from '../support/recipe-files.js';
import { blktraceFile, iolog } from '../support/traces.js';

const [MIB, GIB] = [2 ** 20, 2 ** 30];
const DEFAULTS = {
  speed: 1,
  noStalls: false,
  iterations: 1,
  enableWrites: true,
  scale: 1,
  skip: [],
  queueDepth: 256,
  direct: true,
};

async function replayed(path, options = {}, regionBytes = GIB, sectorBytes = 512) {
  const replay = await prepareReplay({ ...DEFAULTS, tracePaths: [path], ...options }, sectorBytes);
  const feeds = replay.feeds(replay.streams.map(() => regionBytes));
  const records = await Promise.all(
    feeds.map(async ({ batches }) => {
      const all = [];
      for await (const batch of batches) all.push(...batch);
      return all;
    }),
  );
  const lines = records.map((list) =>
    list.map((io) => `${io.timeNs / 1000} ${io.operation} ${io.offsetBytes} ${io.lengthBytes}`),
  );
  return { ...replay, records, lines, keepTiming: feeds[0].keepTiming };
}

const logOf = (...lines) => writeFiles({ 'a.iolog': iolog(...lines) });
const MIXED = ['100 f read 8192 4096', '300 f write 0 65536', '500 f sync 0 0', '700 f trim 4096 4096'];

test('order and timing are kept, from the first I/O', async () => {
  const replay = await replayed(logOf(...MIXED));
  expect(replay.lines).toEqual([
    ['0 read 8192 4096', '200 write 0 65536', '400 flush 0 0', '600 trim 4096 4096'],
  ]);
  expect(replay).toMatchObject({
    shares: 1,
    seconds: 0.0006,
    bytesWritten: 65_536,
    notes: [],
    keepTiming: true,
  });
  expect(replay.streams).toMatchObject([
    { name: 'f', share: 0, workload: { blockSizeBytes: 65_536, writePercentage: 100 / 3 } },
  ]);
});

test('writes and trims are skipped unless enabled, and any type on request', async () => {
  const replay = await replayed(logOf(...MIXED), { enableWrites: false, skip: ['flush'] });
  expect(replay).toMatchObject({ lines: [['0 read 8192 4096']], bytesWritten: 0 });
  expect(replay.streams[0].workload).toMatchObject({
    writePercentage: 0,
    trimPercentage: 0,
    blockSizeBytes: 4096,
  });
  expect(replay.notes).toEqual(
    [/write.*enableWrites/, /trim.*enableWrites/, /flush.*as asked/].map((note) =>
      expect.stringMatching(note),
    ),
  );
});

test('speed divides the times, and iterations follow one another', async () => {
  const replay = await replayed(logOf('0 f write 0 512', '1000 f write 512 512'), {
    speed: 2,
    iterations: 2,
  });
  expect(replay.records[0].map(({ timeNs }) => timeNs)).toEqual([0, 500_000, 1_000_000, 1_500_000]);
  expect(replay).toMatchObject({ seconds: 0.0015, bytesWritten: 2048 });
});

test('with noStalls, or a log without times, there is no clock to keep', async () => {
  const untimed = writeFiles({
    'a.iolog.gz': gzipSync('fio version 2 iolog\nf read 0 512\nf read 512 512\n'),
  });
  expect(await replayed(untimed)).toMatchObject({ keepTiming: false, seconds: 0 });
  expect(await replayed(logOf(...MIXED), { noStalls: true })).toMatchObject({
    keepTiming: false,
    seconds: 0,
  });
});

test.each([
  ['read 81920 4096', { scale: 4, alignBytes: 8192 }, ['read 16384 4096'], /aligned: .* 8K/],
  ['read 4608 512', {}, ['read 4096 4096'], /aligned: .* 4K/],
  [`read ${64 * MIB + 4096} 4096`, {}, ['read 4096 4096'], /wrap around/],
  [`read ${16 * MIB - 4096} 8192`, {}, [`read ${16 * MIB - 8192} 8192`], /wrap around/],
  [`trim 4096 ${GIB}`, {}, [`trim 0 ${16 * MIB}`], /cut to it/],
  [
    `write 0 ${5 * MIB}`,
    {},
    [`write 0 ${4 * MIB}`, `write ${4 * MIB} ${MIB}`],
    /split: reads and writes at 4M/,
  ],
])('on 16 MiB of 4K sectors, "%s" with %o becomes %o and says so', async (io, options, expected, note) => {
  const { lines, notes } = await replayed(logOf(`0 f ${io}`), options, 16 * MIB, 4096);
  expect(lines).toEqual([expected.map((line) => `0 ${line}`)]);
  expect(notes).toEqual([expect.stringMatching(note)]);
});

test('no I/O leaves its region, its alignment or its buffer', async () => {
  const io = fc.tuple(
    fc.constantFrom('read', 'write', 'trim'),
    fc.integer({ min: 0, max: 2 ** 50 }),
    fc.integer({ min: 1, max: 40 * MIB }),
  );
  const options = fc.record({
    scale: fc.integer({ min: 1, max: 999 }),
    alignBytes: fc.integer({ min: 0, max: 99_999 }),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(io, { minLength: 1 }),
      options,
      fc.integer({ min: 1, max: 9999 }),
      async (ios, step, sectors) => {
        const { records, streams } = await replayed(
          logOf(...ios.map((fields) => `0 f ${fields.join(' ')}`)),
          step,
          sectors * 4096,
          4096,
        );
        const strays = records[0].filter(
          ({ operation, offsetBytes, lengthBytes }) =>
            !(offsetBytes >= 0 && lengthBytes > 0 && offsetBytes + lengthBytes <= sectors * 4096) ||
            offsetBytes % 4096 ||
            lengthBytes % 4096 ||
            (operation !== 'trim' && lengthBytes > streams[0].workload.blockSizeBytes),
        );
        expect(strays).toEqual([]);
      },
    ),
    { seed: 1 },
  );
});

const perCpuTrace = () =>
  writeFiles({
    'sdb.blktrace.0': blktraceFile([
      { timeNs: 9000, sector: 1 },
      { timeNs: 12_000, sector: 4, minor: 32 },
    ]),
    'sdb.blktrace.1': '',
    'sdb.blktrace.2': blktraceFile([{ timeNs: 10_000, sector: 2, cpu: 2 }]),
    'sdb.blktrace.11': blktraceFile([{ timeNs: 11_000, sector: 3, cpu: 11 }]),
  });
const sectorsOf = ({ records }) => records.map((list) => list.map(({ offsetBytes }) => offsetBytes / 512));

test("blktrace's files are merged by time, however they are named, and each device gets a share", async () => {
  const first = perCpuTrace();
  for (const name of [first, dirname(first), join(dirname(first), 'sdb')]) {
    const replay = await replayed(name);
    expect(sectorsOf(replay)).toEqual([[1, 2, 3], [4]]);
    expect(replay).toMatchObject({
      shares: 2,
      files: { length: 4 },
      streams: [{ name: '8,16' }, { name: '8,32', share: 1 }],
    });
  }
});

test('deviceMap joins devices or leaves them out, and cpus folds the traced CPUs', async () => {
  const path = perCpuTrace();
  expect(sectorsOf(await replayed(path, { deviceMap: { '8,16': 1, '8,32': 1 } }))).toEqual([[1, 2, 3, 4]]);
  const replay = await replayed(path, { deviceMap: { '8,16': 2 }, cpus: [4, 6] });
  expect(sectorsOf(replay)).toEqual([[1, 2], [3]]);
  expect(replay).toMatchObject({
    shares: 2,
    streams: [4, 6].map((cpu) => ({ name: `8,16 on CPU ${cpu}`, share: 1, workload: { cpus: [cpu] } })),
    notes: [expect.stringMatching(/deviceMap leaves/)],
  });
});

test.each([
  [() => logOf(...MIXED), { deviceMap: { g: 1 } }, /deviceMap names "g", .* It has "f"/],
  [() => logOf('0 f write 0 512'), { enableWrites: false }, /is left to replay.*enableWrites/],
  [() => logOf('0 f add'), {}, /holds no I\/O/],
  [() => writeFiles({ t: blktraceFile([{ action: 4 }]) }), {}, /blktrace -a queue/],
  [() => writeFiles({ 't.gz': 'not gzip' }), {}, /Cannot read .*t\.gz/],
  [() => `${logOf()}.absent`, {}, /does not exist/],
  [
    () => logOf(...Array.from({ length: 257 }, (_, index) => `0 f${index} read 0 512`)),
    {},
    /over 256 streams/,
  ],
])('a replay that cannot run is refused before it starts (%#)', async (make, options, message) => {
  await expect(replayed(make(), options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a CSV trace is replayed by its named columns, and a trace without queue events by the next stage', async () => {
  const csv = writeFiles({ t: 'when,what,lba,blocks\n7.5,W,8,16\n7.75,R,0,1\n' });
  const traceColumns = 'time=when:s,operation=what,offset=lba:sectors,length=blocks:sectors';
  expect((await replayed(csv, { traceColumns })).lines).toEqual([['0 write 4096 8192', '250000 read 0 512']]);
  const issued = await replayed(writeFiles({ t: blktraceFile([{ action: 7 }, { action: 8, sector: 64 }]) }));
  expect(issued).toMatchObject({
    lines: [['0 read 0 4096']],
    notes: [expect.stringMatching(/issue events/)],
  });
});
