import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import { packagePath } from '../../../src/system/package.js';
import { report } from '../../support/cohorts.js';
import { isLinux } from '../../support/needs.js';
import { storedTests } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const MIB = 2 ** 20;

async function runCase(name, size = '64M') {
  const recipe = packagePath(`test/fixtures/cases/jobs/${name}.fio`);
  const { directory } = await run({
    recipe,
    target: scratchDirectory(),
    results: scratchDirectory(),
    size,
    precondition: false,
  });
  return { streams: storedTests(directory)[0].streams, total: (await report([directory])).rows[0] };
}

describe.skipIf(!isLinux)('ordinary job files, on a directory', () => {
  test('a buffered reader gets all of its data from the disk', async () => {
    const fetched = () => Number(/^read_bytes: (\d+)/m.exec(readFileSync('/proc/self/io', 'utf8'))[1]);
    const before = fetched();
    await runCase('invalidate');
    expect(fetched() - before).toBeGreaterThanOrEqual(32 * MIB);
  });

  test.each([
    ['wal-4k', 256],
    ['wal-2300', 455],
  ])('%s times a flush for each write', async (name, writes) => {
    const { total } = await runCase(name);
    expect([total['IOs Write'], total['IOs Flush']]).toEqual([writes, writes]);
    expect(total['Avg Latency Flush']).toBeGreaterThan(total['Avg Latency Write']);
  });

  test("end_fsync's time counts in the rate", async () => {
    const [{ seconds, flushes, flushLatency, write }] = (await runCase('end-fsync')).streams;
    expect(flushes).toBe(1);
    expect(seconds * 1e9).toBeGreaterThanOrEqual(0.99 * (flushLatency.sumNs + write.latency.sumNs));
  });

  test('sizes in percent are of the one file', async () => {
    const { streams } = await runCase('percent-sizes');
    expect(streams.map(({ rangeBytes }) => rangeBytes / MIB)).toEqual(
      [51.2, 57.6].map((each) => expect.closeTo(each, 0.5)),
    );
  });

  test('a late job runs for its own time', async () => {
    expect((await runCase('late-job')).streams.map(({ seconds }) => seconds)).toEqual(
      [2, 2].map((each) => expect.closeTo(each, 1)),
    );
  });

  test('a trim may be 64M', async () => {
    const [{ trim }] = (await runCase('big-trim')).streams;
    expect(trim.bytes / trim.ios).toBe(64 * MIB);
  });

  test('percentage_random may differ by direction', async () => {
    const [{ workload }] = (await runCase('percent-random')).streams;
    expect(workload.percentRandomByDirection).toMatchObject({ read: 90, write: 30 });
  });
});
