import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createTraceParser } from '../../../parsers/traces/trace-file.js';
import { damaged } from '../../support/damaged-input.js';
import { SAVED_AS } from '../../support/recipe-files.js';
import { BLK, blktraceFile, iolog } from '../../support/traces.js';

function parse(content, pieceBytes = Infinity, reading = {}) {
  const bytes = Buffer.from(content);
  const parser = createTraceParser(bytes, 'trace', reading);
  const events = [];
  for (let start = 0; start < bytes.length; start += pieceBytes)
    events.push(...parser.push(bytes.subarray(start, start + pieceBytes)));
  const last = parser.end();
  const lines = [...events, ...last.events].map(
    (event) =>
      `${event.timeNs} ${event.device}/${event.cpu} ${event.operation} ${event.offsetBytes} ${event.lengthBytes}${event.forced ? ' FUA' : ''}`,
  );
  return { format: parser.format, lines, isCutShort: last.isCutShort };
}

const RECORDS = [
  { categories: BLK.notify, payload: 'a message' },
  { timeNs: 1000, sector: 2 ** 33, cpu: 3 },
  { timeNs: 1500, sector: 8, action: 7 },
  { timeNs: 2000, sector: 16, bytes: 512, categories: BLK.write | BLK.flush | BLK.fua },
  { timeNs: 3000, sector: 2n ** 64n - 1n, bytes: 0, categories: BLK.write | BLK.flush },
  { timeNs: 5e9, sector: 24, categories: BLK.write | BLK.discard, action: 0x101, payload: 'cgroupid' },
];
const BLKPARSE = `# a heading
  8,16   3        1     0.000001000   697  Q  RA 8589934592 + 8 [a name]
  8,16   0        2     0.000001500   697  D   R 8 + 8 [a name]
  8,16   0        0     0.000001600     0  m   N a message
  8,16   0        3     0.000002000   697  Q FWFS 16 + 1 [jbd2]
  8,16   0        4     0.000003000   697  Q FWS [jbd2]
  8,16   0        5     5.000000000   697  Q  DS 24 + 8 [fstrim]
CPU0 (8,16):
 Reads Queued:           1,        4KiB
`;
const BLOCK_EVENTS = [
  '1000 8,16/3 read 4398046511104 4096',
  '2000 8,16/0 flush 0 0',
  '2000 8,16/0 write 8192 512 FUA',
  '3000 8,16/0 flush 0 0',
  '5000000000 8,16/0 trim 12288 4096',
];
const IOLOG = iolog(
  '0 /größe/my file add',
  '5 /größe/my file open',
  '10 /größe/my file write 4096 512',
  '12 b datasync 4096 0',
  '20 b trim 0 8192',
);
const IOLOG_EVENTS = [
  '10000 /größe/my file/0 write 4096 512',
  '12000 b/0 flush 0 0',
  '20000 b/0 trim 0 8192',
];
const SETS = {
  msr: '128166400000000001,srv,0,Read,1048576,4096,210\n128166400000100002,srv,0,Write,2097152,8192,340\n',
  alibaba: '3,R,1048576,4096,1600000000000000\n3,W,2097152,8192,1600000000010001\n',
  tencent: '1538323199,2048,8,0,1063\n1538323200,4096,16,1,1063\n',
};
const setEvents = (device, laterNs) => [
  `0 ${device}/0 read 1048576 4096`,
  `${laterNs} ${device}/0 write 2097152 8192`,
];

test.each([
  ['msr', SETS.msr, setEvents('srv_0', 10_000_100)],
  ['alibaba', SETS.alibaba, setEvents('3', 10_001_000)],
  ['tencent', SETS.tencent, setEvents('1063', 1e9)],
  ['blktrace', blktraceFile(RECORDS), BLOCK_EVENTS],
  ['blktrace', blktraceFile(RECORDS, false), BLOCK_EVENTS],
  ['blkparse', BLKPARSE, BLOCK_EVENTS],
  ['iolog3', IOLOG, IOLOG_EVENTS],
  [
    'iolog2',
    'fio version 2 iolog\nf add\nf read 0 512\nf wait 1500 0\nf read 512 512\nf close\n',
    ['0 f/0 read 0 512', '1500000 f/0 read 512 512'],
  ],
])('%s gives its I/Os, in pieces of any size', (format, content, lines) => {
  for (const pieceBytes of [1, 7, Infinity])
    expect(parse(content, pieceBytes)).toEqual({ format, lines, isCutShort: false });
});

test.each(SAVED_AS)('text saved with %s gives the same I/Os and line numbers', (_, save) => {
  expect(parse(save(IOLOG), 5).lines).toEqual(IOLOG_EVENTS);
  expect(parse(save(BLKPARSE), 5).lines).toEqual(BLOCK_EVENTS);
  expect(() => parse(save(`${IOLOG}30 b wrote 0 512\n40 b close\n`), 1)).toThrow(
    /^trace:7: "wrote" is not an action/,
  );
});

test('a run that fio appended to a log follows the one before', () => {
  expect(parse(iolog('10 f read 0 512') + iolog('5 f read 512 512')).lines).toEqual([
    '10000 f/0 read 0 512',
    '15000 f/0 read 512 512',
  ]);
});

test('a file that was cut short loses only its last record, and says so', () => {
  expect(parse(blktraceFile(RECORDS).subarray(0, -3))).toMatchObject({
    lines: BLOCK_EVENTS.slice(0, -1),
    isCutShort: true,
  });
  expect(parse(IOLOG.slice(0, -6))).toMatchObject({ lines: IOLOG_EVENTS.slice(0, -1), isCutShort: true });
});

test.each([
  [Buffer.concat([blktraceFile([{}]), Buffer.alloc(48)]), /damaged at byte 48/],
  [blktraceFile([{}]).fill(8, 0, 1), /version 8 .* blkparse/],
  [BLKPARSE.replace('16 + 1', '16 +'), /^trace:5: this queue event/],
  [iolog('1 f read 0 99999999999'), /^trace:2: .*under 4 GiB/],
  [iolog('1 f read -5 512'), /^trace:2: expected TIME FILE/],
  [iolog('x'.repeat(10_000)), /^trace:2: the line is too long/],
  ['fio version 4 iolog\n', /only versions 2 and 3/],
  ['eat,0,4096\n', /is not a trace that can be read/],
])('damage is named with its place (%#)', (content, message) => {
  expect(() => parse(content, 1000)).toThrow(message);
});

test.each([
  ['blktrace', blktraceFile(RECORDS)],
  ['blkparse', BLKPARSE],
  ['iolog', IOLOG],
  ...Object.entries(SETS),
])('damaged %s gives whole numbers or a clean error', (_, content) => {
  const isClean = (bytes) => {
    try {
      return parse(bytes, 64).lines.every((line) => /^-?\d+(\.\d+e\+\d+)? .* \d+ \d+( FUA)?$/s.test(line));
    } catch (error) {
      return error.name === 'InputError';
    }
  };
  fc.assert(fc.property(damaged(Buffer.from(content)), isClean), { seed: 1, numRuns: 1000 });
});

test.each([
  ...SAVED_AS,
  ['headings and a prompt', (text) => `$ head io.csv\ndevice_id,opcode,offset,length,timestamp\n${text}`],
  ['semicolons and quotes', (text) => text.replace(/\w+/g, '"$&"').replaceAll(',', ';')],
  ['tabs', (text) => text.replaceAll(',', '\t')],
  [
    'another order',
    (text) => `opcode,device_id,offset,length,timestamp\n${text.replace(/^3,(.)/gm, '$1,3')}`,
  ],
])('a published set saved with %s gives the same I/Os', (_, save) => {
  expect(parse(save(SETS.alibaba), 5).lines).toEqual(setEvents('3', 10_001_000));
});

test('any other CSV is read by its named columns', () => {
  const columns = 'time=5:s, device=1, operation=4, offset=2:sectors, length=3, read=0, write=1+2';
  expect(parse('# SPC\n7 2048 4096 0 0.5\n7 4096 8192 2 0,75\n', 5, { columns })).toMatchObject({
    format: 'csv',
    lines: ['500000000 7/0 read 1048576 4096', '750000000 7/0 write 2097152 8192'],
  });
});

test.each([
  ['time=1,operation=2,offset=3,length=4', /time=1 needs a unit/],
  ['operation=2,offset=3', /lack "length"/],
  ['operation=2,ofset=3,length=4', /"ofset=3" cannot .* "offset"/],
  ['operation=kind,offset=3,length=4', /has no row with the columns/],
  ['operation=1,offset=3,length=4', /^trace:1: the operation "3" is not known/],
  ['operation=2,offset=3,length=5', /^trace:1: the length is 4 GiB or more/],
])('the columns %s are refused with the reason', (columns, message) => {
  expect(() => parse(SETS.alibaba, 1000, { columns })).toThrow(message);
});

test.each([
  ['issue', ['1000 8,0/0 read 1048576 4096', '3000 8,0/0 flush 0 0']],
  ['completion', ['2000 8,0/0 read 1048576 4096']],
])("blkparse's %s events can be read alone", (stage, lines) => {
  const text =
    '8,0 0 1 0.000001000 9 D R 2048 + 8 [a]\n8,0 0 2 0.000002000 0 C R 2048 + 8 [0]\n8,0 0 3 0.000003000 9 D FN [a]\n8,0 0 4 0.000004000 0 C WS 0 [0]\n';
  expect(parse(text, 1000, { stage }).lines).toEqual(lines);
});
