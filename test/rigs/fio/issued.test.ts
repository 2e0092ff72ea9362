// Job files through real fio and through us, on a loop device. Each side's own log of what it issued is compared.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { hasTools } from '../../support/needs.js';
import { storedTests } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';
import { hasLoops, loopDisk } from '../loop/loop.js';

const DISK_BYTES = 2 ** 25;
const PACED = 'time_based runtime=2 rate_iops=800';
/** `|` begins another job. */
const JOBS = [
  'rw=read bs=128k size=8m',
  'rw=write bs=64k offset=8m size=4m io_size=12m',
  'rw=randread bs=4k size=25% offset=50%',
  'rw=randwrite bs=8k size=4m loops=2 iodepth=8',
  'rw=randrw rwmixread=70 bs=4k,16k norandommap io_size=24m',
  'rw=rw rwmixwrite=25 bs=16k',
  'rw=randread bssplit=4k/50:16k/30:64k/20 norandommap',
  'rw=randread bssplit=4k/33:8k/33:16k/32 norandommap',
  'rw=randread bs=8192/60:4096/40 size=8m norandommap',
  'rw=randwrite bsrange=4k-32k norandommap',
  'rw=read:12k bs=4k size=16m io_size=4m',
  'rw=randread bs=4k random_distribution=zoned:80/10:20/90 io_size=16m',
  'rw=randrw percentage_random=90,30 norandommap io_size=16m',
  'rw=write bs=4k size=1m fdatasync=8 ioengine=psync',
  'rw=write bs=2300 size=460000 direct=0 fsync=20 ioengine=sync',
  'rw=randtrim bs=64k size=16m',
  `rw=randread ${PACED} size=80% | rw=randwrite ${PACED} size=50% offset=25%`,
  `rw=randread ${PACED} | rw=write bs=64k rate=8m time_based runtime=1 startdelay=1`,
  `rw=randwrite ${PACED} rate_process=poisson iodepth=4 norandommap`,
  'rw=randread thinktime=50ms thinktime_blocks=40 time_based runtime=2 norandommap',
  'rw=write bs=32k size=4m | stonewall rw=randread size=4m',
];

/** `base` is what the log's offsets count from. */
function summarize(text, base) {
  const ios = Array.from(
    text.matchAll(/^(\d+) \S+ (read|write|trim|sync|datasync)(?: (\d+) (\d+))?$/gm),
    (fields) => ({
      ...{
        seconds: fields[1] / 1e6,
        operation: fields[2],
        offset: base + Number(fields[3]),
        bytes: Number(fields[4]),
      },
    }),
  );
  const moving = ios.filter(({ operation }) => !operation.endsWith('sync'));
  const share = (isOne) => moving.filter(isOne).length / moving.length;
  const ends = {};
  const follows = ({ operation, offset, bytes }) =>
    ends[operation] === ((ends[operation] = offset + bytes), offset);
  const bytes = moving.reduce((sum, io) => sum + io.bytes, 0);
  return {
    // Compared to within a share of their size.
    amounts: { ios: moving.length, bytes, flushes: ios.length - moving.length },
    // Compared to within a few points.
    shares: {
      first: Math.min(...moving.map(({ offset }) => offset)) / DISK_BYTES,
      last: Math.max(...moving.map((io) => io.offset + io.bytes)) / DISK_BYTES,
      inFirstTenth: share(({ offset }) => offset < DISK_BYTES / 10),
      ...Object.fromEntries(
        ['read', 'write', 'trim'].map((name) => [name, share(({ operation }) => operation === name)]),
      ),
      ...Object.fromEntries([4, 8, 16, 64].map((kib) => [`${kib}K`, share((io) => io.bytes === kib * 1024)])),
      following: share(follows),
    },
    seconds: moving.at(-1).seconds - moving[0].seconds,
  };
}

describe.skipIf(!hasLoops || !hasTools('fio'))('fio and we issue the same I/O', () => {
  test.each(JOBS)('%s', async (spelt) => {
    const [{ disk }, cwd] = [await loopDisk(Buffer.alloc(DISK_BYTES, 1)), scratchDirectory()];
    const sections = spelt
      .split(' | ')
      .map((job, index) => `[job${index}] write_iolog=fio${index}.log ${job}`);
    const recipe = join(cwd, 'a.fio');
    writeFileSync(
      recipe,
      `[global] ioengine=libaio direct=1 filename=${disk} ${sections.join(' ')} `.replaceAll(' ', '\n'),
    );
    await execa('fio', [recipe], { cwd });
    const options = { recipe, target: disk, results: cwd, testId: 'run', yes: true, rawDisk: true, seed: 1 };
    const { directory } = await run({ ...options, purge: false, initialize: false, precondition: false });
    const traces = readdirSync(directory)
      .filter((name) => name.endsWith('.iolog'))
      .sort();
    const streams = storedTests(directory).flatMap((each) =>
      each.streams.map(({ workload }) => ({ ...each, ...workload })),
    );
    expect(traces).toHaveLength(sections.length);

    for (const [index, trace] of traces.entries()) {
      const { startBytes = 0, startPercent = 0, delaySeconds = 0, partitionBytes } = streams[index];
      const ours = summarize(
        readFileSync(join(directory, trace), 'utf8'),
        startBytes + (startPercent * partitionBytes) / 100,
      );
      const theirs = summarize(readFileSync(join(cwd, `fio${index}.log`), 'utf8'), 0);
      const context = JSON.stringify({ ours, theirs });
      const timed = sections[index].includes('runtime');
      for (const [name, value] of Object.entries(theirs.amounts))
        expect(Math.abs(ours.amounts[name] - value), `${name} ${context}`).toBeLessThanOrEqual(
          1 + (timed ? 0.2 : 0.1) * value,
        );
      for (const [name, value] of Object.entries(theirs.shares))
        expect(Math.abs(ours.shares[name] - value), `${name} ${context}`).toBeLessThan(0.06);
      if (timed) expect(Math.abs(ours.seconds - theirs.seconds), context).toBeLessThan(0.25);
      expect(delaySeconds).toBe(Number(sections[index].includes('startdelay')));
    }
  });
});
