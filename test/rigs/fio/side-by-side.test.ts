import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { descendantsOf } from '../../../src/system/process-tree.js';
import { packagePath } from '../../../src/system/package.js';
import { expectWithin } from '../../support/closeness.js';
import { lab } from '../../support/lab.js';
import { hasTools, isLinux } from '../../support/needs.js';
import { isRunning } from '../../support/processes.js';
import { storedTests, writeRecipe } from '../../support/recipes.js';
import { reportedRows } from '../../support/tool-outputs.js';
import { iosOfIolog } from '../../support/traces.js';
import { hasLoops, loopDisk } from '../loop/loop.js';

const SCRATCH = '--target target --size 32M --no-precondition';
const BLANK = Buffer.alloc(4 * 2 ** 20, 0xa5);

const fio = ({ cwd }, line) => execa('fio', line.split(' '), { cwd });
const textOf = (bench, ...parts) => readFileSync(bench.path(...parts), 'utf8');

function labWithRecipe(body, files = {}) {
  const bench = lab({ 'blank.dat': BLANK, ...files });
  writeRecipe(body, bench.cwd);
  return bench;
}

/** Resolves to fio's process id once it runs a test for this drivescore. */
function fioUnder({ pid }) {
  const runsTest = (id) => {
    try {
      return /fio\0.*\.test\.fio\0/s.test(readFileSync(`/proc/${id}/cmdline`, 'latin1'));
    } catch {
      return false;
    }
  };
  return vi.waitUntil(() => descendantsOf(pid).find(runsTest), { timeout: 120_000, interval: 200 });
}

describe.skipIf(!isLinux || !hasTools('fio', 'strace'))('beside real fio', () => {
  // The rates are low, so that a busy machine keeps up: fio makes up for a stall afterwards, and we do not.
  test('a multi-stream recipe with rate limits gives the same rows on both generators', async () => {
    const bench = labWithRecipe(`await test({ description: 'a', runTime: 4, streams: [
      { name: 'log', writePercentage: 100, accessPattern: 'sequential', blockSize: '64K', queueDepth: 4, rateLimit: '1MB/s' },
      { name: 'index', count: 2, writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 8, rateLimit: '20iops' },
    ] });`);
    const ours = (await bench.run(`run recipe.ts ${SCRATCH} --seed 1`, 'ours')).rows;
    const theirs = (await bench.run(`run recipe.ts ${SCRATCH} --seed 1 --io-generator fio`, 'theirs')).rows;
    const shape = (row) =>
      ['Target', 'W Mix', 'Access Size', 'Access Type', 'QD'].map((column) => row[column]);
    expect(theirs.map(shape)).toEqual(ours.map(shape));
    expect(ours).toHaveLength(4);
    for (const [index, row] of ours.entries()) {
      for (const column of ['IOPS Total', 'MB/sec Total'])
        expectWithin(theirs[index][column], row[column], 0.1);
    }
    expectWithin(ours[0]['MB/sec Total'], 1 + 40 * 0.004096, 0.1);
    expect(theirs[0]['IO Generator']).toMatch(/fio/);
    expect(textOf(bench, 'results/theirs/0001-a.test.fio')).toContain('rate=0,1000000,0');
    expect(readdirSync(bench.path('target'))).toEqual([]);
  });

  test("a job file gives fio's own figures on --target, and fio's report and logs read back", async () => {
    const bench = lab({
      'blank.dat': BLANK,
      'db.fio': `[global]\nioengine=libaio\ndirect=1\ntime_based\nruntime=3\nfilename=blank.dat\nsize=4m
        write_bw_log=db\nwrite_iops_log=db\nlog_avg_msec=1000
        [log]\nrw=write\nbs=64k\nrate=1m\nfdatasync=10\n[index]\nrw=randread\niodepth=8\nrate_iops=20\nnumjobs=2\n`,
    });
    const ours = (await bench.run(`run db.fio ${SCRATCH}`)).rows;
    expect(readFileSync(bench.path('blank.dat')).equals(BLANK)).toBe(true);
    expect(ours.map((row) => row.Target)).toEqual(['Total', 'log', 'index 1', 'index 2']);

    await fio(bench, 'db.fio --output-format=json+ --output=db.json');
    const logs = readdirSync(bench.cwd).filter((name) => name.endsWith('.log'));
    for (const inputs of [['db.json'], logs]) {
      const theirs = await reportedRows(...inputs.map((name) => bench.path(name)));
      expect(theirs).toHaveLength(4);
      for (const [index, row] of theirs.entries())
        expectWithin(row['MB/sec Total'], ours[index]['MB/sec Total'], 0.15);
    }
  });

  test("fio's iolog replays here in the same order, and fio replays ours", async () => {
    const bench = labWithRecipe(
      `await test({ ...w, description: 'a', writePercentage: 50, blockSize: '4K/50:16K/50', queueDepth: 1, runTime: 0.5, rateLimit: '400iops', recordTrace: true });`,
    );
    await fio(
      bench,
      '--name=a --filename=blank.dat --rw=randrw --bssplit=4k/50:16k/50 --number_ios=200 --write_iolog=theirs.iolog',
    );
    writeRecipe(
      "await replay({ description: 'a', trace: 'theirs.iolog', enableWrites: true, queueDepth: 1 });",
      bench.cwd,
      'replay.ts',
    );
    writeFileSync(bench.path('target.dat'), BLANK);
    // strace is the witness of what reaches the file: neither tool's own log is.
    const traced = async (...command) => {
      const options = [
        '-f',
        '--seccomp-bpf',
        '-s0',
        '-e',
        'trace=pread64,pwrite64',
        '-P',
        bench.path('target.dat'),
        '-o',
        'calls.txt',
      ];
      await execa('strace', [...options, ...command], { cwd: bench.cwd });
      const calls = textOf(bench, 'calls.txt').matchAll(
        /p(read|write)64.*, (\d+), (\d+)(?:\)| <unfinished)/g,
      );
      return [...calls].map(([, operation, length, offset]) => `${operation} ${offset} ${length}`);
    };
    const theirs = iosOfIolog(textOf(bench, 'theirs.iolog'));
    expect(theirs.length).toBeGreaterThanOrEqual(200);
    const flags = '--target target.dat --yes --no-initialize --io-backend sync'.split(' ');
    expect(
      await traced(process.execPath, packagePath('bin/drivescore.js'), 'run', 'replay.ts', ...flags),
    ).toEqual(theirs);

    await bench.run('run recipe.ts --target target.dat --yes --no-precondition');
    const log = 'results/one/trace-0001-a.iolog';
    const ours = iosOfIolog(textOf(bench, log));
    const [{ read, write }] = storedTests(bench.path('results/one'))[0].streams;
    // An I/O is recorded when it is issued, and counted when it completes.
    expect(Math.abs(ours.length - read.ios - write.ios)).toBeLessThanOrEqual(1);
    expect(
      await traced('fio', '--name=replay', `--read_iolog=${log}`, '--replay_redirect=target.dat'),
    ).toEqual(ours);
  });

  test.skipIf(!hasLoops)(
    'fio trims a whole disk that we hold, once we have purged and filled it',
    async () => {
      const bench = lab({ 'trim.fio': '[t]\nrw=trim\nbs=1m\ndirect=1\nsize=4m' });
      const { disk, image } = await loopDisk(8 * BLANK.length);
      const line = `run trim.fio --target ${disk} --raw-disk --target-type ssd --no-precondition --io-generator fio`;
      expect((await bench.start(line)).exitCode).toBe(2);

      await bench.run(`${line} --yes`);
      expect(storedTests(bench.path('results/one'))).toMatchObject([
        { purge: { method: 'discard' }, streams: [{ trim: { ios: 4, bytes: BLANK.length } }] },
      ]);
      const bytes = readFileSync(image);
      const isZeros = (mib) =>
        bytes.subarray(mib * 2 ** 20, (mib + 1) * 2 ** 20).equals(Buffer.alloc(2 ** 20));
      expect([0, 3, 4].map(isZeros)).toEqual([true, true, false]);
    },
  );

  test('after SIGKILL of drivescore, fio is gone', async () => {
    const bench = labWithRecipe(
      "await test({ ...w, description: 'a', runTime: 600, rateLimit: '100iops' });",
    );
    const run = bench.start(`run recipe.ts ${SCRATCH} --io-generator fio`);
    const pid = await fioUnder(run);
    run.kill('SIGKILL');
    await vi.waitUntil(() => !isRunning(pid), { timeout: 5000 });
    expect((await run).signal).toBe('SIGKILL');
  });

  test('a fio that crashes fails its test, and --keep-going runs the next', async () => {
    const bench = labWithRecipe(`await test({ ...w, description: 'a', runTime: 600, rateLimit: '100iops' });
      await test({ ...r, description: 'b' });`);
    const run = bench.start(`run recipe.ts ${SCRATCH} --io-generator fio --keep-going`);
    process.kill(await fioUnder(run), 'SIGKILL');
    expect((await run).exitCode).toBe(1);
    expect(storedTests(bench.path('results/one'))).toMatchObject([
      { status: 'failed', failure: { cause: 'generator-failed', time: expect.any(String) } },
      { status: 'complete' },
    ]);
  });
});
