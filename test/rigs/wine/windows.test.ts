// Wine checks our use of the Windows API. It enforces no alignment and keeps no queue, so no figure here is a drive's.
import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { GIB, KIB, MIB } from '../../../src/model/units.js';
import { packagePath } from '../../../src/system/package.js';
import { guardedFile, randomWrites, writtenBlocks } from '../../support/generator-loads.js';
import { scratchDirectory } from '../../support/scratch.js';
import { cellAt, loadWorkbook } from '../../support/workbooks.js';
import { hasWine, startWine, windowsPath } from './wine.js';

let wine;

const readJson = (...parts) => JSON.parse(readFileSync(join(wine.volume, ...parts), 'utf8'));
const storedTests = (run) =>
  readdirSync(join(wine.volume, 'results', run))
    .filter((name) => name.startsWith('test-'))
    .map((name) => readJson('results', run, name));
const writeRecipe = (name, body) =>
  writeFileSync(
    join(wine.volume, name),
    `import { recipe } from 'drivescore';\nexport default recipe(async ({ test, exec }) => {\n${body}\n});\n`,
  );

async function runLoads(loads) {
  const file = join(scratchDirectory(), 'loads.json');
  const asWindows = (key, value) => (key === 'path' ? windowsPath(value) : value);
  writeFileSync(file, JSON.stringify(loads, asWindows));
  const child = fileURLToPath(new URL('run-loads.js', import.meta.url));
  const { stderr, exitCode } = await wine.node(['--expose-gc', windowsPath(child), windowsPath(file)]);
  expect({ stderr, exitCode }).toEqual({ stderr: '', exitCode: 0 });
  return JSON.parse(readFileSync(file, 'utf8'));
}

const fileFor = (settings) => guardedFile([randomWrites({ direct: true, ...settings })]);

describe.skipIf(!hasWine)('Windows Node under Wine', () => {
  beforeAll(async () => void (wine = await startWine()));
  afterAll(() => wine?.stop());

  test('runs a multi-stream recipe with verify on iocp, and writes a workbook', async () => {
    writeRecipe(
      'streams.ts',
      `await test({ description: 'Log beside index', warmupTime: 0, runTime: 2, precondition: false, streams: [
        { name: 'log', writePercentage: 100, accessPattern: 'sequential', blockSize: '128K', queueDepth: 4, verify: true },
        { name: 'index', writePercentage: 30, accessPattern: 'random', blockSize: '4K', queueDepth: 8, verify: true },
      ] });`,
    );
    const run = await wine.drivescore('run', 'streams.ts', '--target=E:', '--size=16M', '--test-id=streams');
    expect(run.exitCode, run.stderr).toBe(0);
    expect(readJson('results', 'streams', 'run.json').device).toMatchObject({ kind: 'volume', path: 'E:\\' });
    const [{ generator, streams }] = storedTests('streams');
    expect(generator.backend).toBe('iocp');
    const sheet = (await loadWorkbook(join(wine.volume, 'results/streams/report.xlsx'))).getWorksheet(
      'Raw Data',
    );
    const iops = Object.fromEntries(
      [1, 2, 3].map((row) => ['Target', 'IOPS Total'].map((heading) => cellAt(sheet, row, heading).value)),
    );
    expect(streams.map(({ name }) => name)).toEqual(['log', 'index']);
    for (const { name, read, write, verifiedBytes } of streams) {
      expect(verifiedBytes).toBeGreaterThan(0);
      expect(iops[name]).toBeCloseTo(((read?.ios ?? 0) + write.ios) / 2, 1);
    }
    expect(iops.Total).toBeCloseTo(iops.log + iops.index, 1);
    expect(readdirSync(wine.volume).filter((name) => name.includes('scratch'))).toEqual([]);
  });

  test('resumes a run whose process was ended, and clears its scratch file', async () => {
    const reads = `writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 2, warmupTime: 0, runTime: 0.2, precondition: false`;
    writeRecipe(
      'cut short é.ts',
      `await test({ description: 'before: a/b?', ${reads} });
      await exec({ command: 'echo %DRIVESCORE_TARGET%' });
      const fs = await import('node:fs');
      if (!fs.existsSync('ended') && fs.existsSync('results/cut/run.json')) {
        fs.writeFileSync('ended', '');
        process.kill(process.pid, 'SIGKILL');
      }
      await test({ description: 'after', ${reads} });`,
    );
    const first = await wine.drivescore(
      'run',
      'cut short é.ts',
      '--target=E:\\',
      '--size=4M',
      '--test-id=cut',
    );
    const scratch = () => readdirSync(wine.volume).filter((name) => name.includes('scratch'));
    const [before, ...none] = storedTests('cut');
    expect([first.exitCode, none, scratch().length], first.stderr).toEqual([1, [], 2]);
    const second = await wine.drivescore('resume', 'results\\cut');
    expect(second.exitCode, second.stderr).toBe(0);
    expect(storedTests('cut')).toEqual([before, expect.objectContaining({ description: 'after' })]);
    expect(scratch()).toEqual([]);
    const directory = join(wine.volume, 'results', 'cut');
    const log = readdirSync(directory).find((name) => name.startsWith('command-'));
    expect(readFileSync(join(directory, log), 'utf8').split('\r\n')[0]).toBe('E:\\');
  });

  test.for(['iocp', 'sync'])('%s does the I/O that it counts, where it should', async (backend) => {
    const queueDepth = backend === 'sync' ? 1 : 8;
    const sequential = { accessPattern: 'sequential', queueDepth, ioLimitBytes: 400 * KIB };
    const whole = fileFor({ ...sequential, verify: true, direct: false, flushEveryWrites: 10 });
    const far = fileFor(sequential);
    truncateSync(far.path, 6 * GIB);
    far.jobs[0].region.offsetBytes = 5 * GIB;
    const cut = fileFor({ queueDepth, writePercentage: 0 });
    const results = await runLoads([
      { backend, jobs: whole.jobs, cpus: [0] },
      { backend, jobs: far.jobs },
      { backend, jobs: cut.jobs, cutToBytes: 0 },
      { backend, jobs: fileFor({ queueDepth, writePercentage: 0, trimPercentage: 100 }).jobs },
    ]);
    expect(results[0]).toMatchObject({
      generator: { backend },
      streams: [{ write: { ios: 100, bytes: 400 * KIB } }],
      verifiedBytes: [400 * KIB],
    });
    expect(writtenBlocks(whole.regionBytes(0))).toEqual([...Array(100).keys()].map((block) => block * 4096));
    expect(whole.damage()).toEqual([]);

    const [descriptor, block] = [openSync(far.path, 'r'), Buffer.alloc(4096)];
    const isWritten = (offset) => readSync(descriptor, block, 0, 4096, offset) && block.some(Boolean);
    const edges = [GIB, 5 * GIB - 4096, 5 * GIB, 5 * GIB + 396 * KIB, 5 * GIB + 400 * KIB];
    expect(edges.map(isWritten)).toEqual([false, false, true, true, false]);
    closeSync(descriptor);

    expect(results[2]).toEqual({
      cause: 'short-io',
      error: expect.stringContaining('it moved 0 of 4096 bytes'),
    });
    // Wine has no trim, which makes it an I/O that fails at once.
    expect(results[3]).toEqual({
      cause: 'io-error',
      error: expect.stringMatching(/^A trim .*Windows error \d+/),
    });
  });

  test('the loop allocates nothing, and paced I/O keeps its rate', async () => {
    const mixed = { writePercentage: 30, verify: true };
    const limited = (perSecond) => fileFor({ rateLimit: { unit: 'ios', perSecond } }).jobs;
    const [paced, ...loops] = await runLoads([
      { warmupSeconds: 0.2, seconds: 2, jobs: limited(50) },
      { garbage: true, backend: 'iocp', jobs: fileFor({ ...mixed, queueDepth: 4 }).jobs },
      { garbage: true, backend: 'iocp', jobs: limited(2000) },
      { garbage: true, backend: 'sync', jobs: fileFor({ ...mixed, queueDepth: 1 }).jobs },
    ]);
    for (const { collections, bytesPerTurn } of loops)
      expect([collections, bytesPerTurn < 1]).toEqual([0, true]);
    expect(paced.streams[0].write.ios).toBeGreaterThan(75);
    expect(paced.streams[0].write.ios).toBeLessThan(125);
  });

  test('threads, locks and files behave as Windows documents', async () => {
    const built = (path) => JSON.stringify(`file:///${windowsPath(packagePath('dist/src', path))}`);
    writeFileSync(join(wine.volume, 'user.dat'), Buffer.alloc(MIB));
    writeFileSync(
      join(wine.volume, 'probe.mjs'),
      `import { openSync } from 'node:fs';
      import { currentPlatform } from ${built('engine/native/current-platform.js')};
      import { windows } from ${built('device/windows/platform.js')};
      import { machine } from ${built('device/windows/machine.js')};
      const engine = currentPlatform();
      const last = engine.usableCpus().at(-1);
      engine.prepareThread([last]);
      const twice = (take) => [take(), take()].map((lock) => Boolean(lock)).join();
      const clock = engine.createClock(engine.monotonicSeconds());
      const [startNs, startMs] = [clock.nowNs, performance.now()];
      while (performance.now() < startMs + 300);
      clock.read();
      const clockRatio = (clock.nowNs - startNs) / 1e6 / (performance.now() - startMs);
      const uses = [windows.files.systemUseOf('user.dat')];
      await windows.files.allocate(openSync('user.dat', 'r+'), 300 * 2 ** 20, new AbortController().signal);
      uses.push(windows.files.systemUseOf('user.dat'));
      console.log(JSON.stringify({
        last, own: engine.ownCpus(), clockRatio, uses,
        fileLocks: twice(() => windows.files.tryLock('probe.mjs')),
        diskLocks: twice(() => machine.tryLock(77)),
        error: engine.explainError(112),
      }));`,
    );
    const { stdout, stderr } = await wine.node(['probe.mjs']);
    expect(stderr).toBe('');
    const found = JSON.parse(stdout);
    expect(found).toMatchObject({
      own: [found.last],
      clockRatio: expect.closeTo(1, 0),
      uses: [null, expect.stringContaining('another program is using it')],
      fileLocks: 'true,false',
      diskLocks: 'true,false',
      error: { cause: 'disk-full', text: expect.stringMatching(/^\w.* \(Windows error 112\)$/) },
    });
    expect(statSync(join(wine.volume, 'user.dat')).size).toBe(300 * MIB);
  });
});
