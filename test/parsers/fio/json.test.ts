import { expect, test } from 'vitest';
import { near } from '../../support/closeness.js';
import { toolFixture, toolTests } from '../../support/tool-outputs.js';

const OUTPUT = toolFixture('fio.json');

function edited(change) {
  const document = JSON.parse(OUTPUT);
  change(document.jobs[0], document);
  return JSON.stringify(document);
}

test('jobs that ran together are the streams of a test, and a stonewall begins the next', () => {
  const [both, scan] = toolTests(`note: lines may stand {before} it\n${OUTPUT}and after\n`);
  expect([both.name, scan.name]).toEqual(['log + größe', 'scan']);
  expect(both.generator).toEqual({ name: 'fio', version: '3.33', backend: 'libaio' });
  expect(both.streams.map(({ workload }) => workload)).toMatchObject([
    {
      ...{ writePercentage: 100, accessPattern: 'sequential', blockSizeBytes: 131_072, queueDepth: 2 },
      rateLimit: { unit: 'bytes', perSecond: 13_107_200 },
    },
    { writePercentage: 0, accessPattern: 'random', blockSizeBytes: 4096, queueDepth: 4, direct: true },
  ]);
  expect(both.total).toMatchObject(
    near({ 'IOPS Read': 900, 'IOPS Write': 100, 'MB/sec Total': 16.7936, 'Avg Latency Total': 0.318 }),
  );
  expect(scan.total['MiB/sec Total']).toBe(50);
});

test("percentiles of several jobs come from JSON+'s bins, and without them stay empty", () => {
  // Of 10,000 I/Os, 8,100 took 0.1 ms, 900 0.3 ms, 900 2 ms and 100 3 ms.
  expect(toolTests(OUTPUT)[0].total).toMatchObject(
    near({ '50th Percentile Total': 0.1, '95th Percentile Total': 2, '3-nines Percentile Total': 3 }, 1),
  );
  const [{ total, rows }] = toolTests(OUTPUT.replaceAll('"bins"', '"other"'));
  expect(total).not.toHaveProperty('50th Percentile Total');
  expect(rows[1]).toMatchObject({ '50th Percentile Total': 0.1, '2-nines Percentile Total': 0.3 });
});

test('fio 2 counts KiB and microseconds', () => {
  const clat = { min: 100, max: 900, mean: 250, percentile: { '50.000000': 200, '0.00': 0 } };
  const job = {
    jobname: 'a',
    groupid: 0,
    error: 0,
    read: { io_bytes: 8000, iops: 1000, runtime: 2000, clat },
  };
  expect(toolTests(JSON.stringify({ 'fio version': 'fio-2.1.4', jobs: [job] }))[0].total).toMatchObject(
    near({
      'IOs Total': 2000,
      'MB/sec Total': 4.096,
      'Avg Latency Total': 0.25,
      '50th Percentile Total': 0.2,
    }),
  );
});

test('the sum of all clients is not counted again', () => {
  const output = edited((job, document) => {
    const clients = ['a', 'b'].map((hostname) => ({ ...job, hostname }));
    Object.assign(document, {
      jobs: undefined,
      client_stats: [...clients, { ...job, jobname: 'All clients' }],
    });
  });
  expect(toolTests(output)).toMatchObject([
    { streams: [{ name: 'a: log' }, { name: 'b: log' }], total: { 'IOPS Total': 200 } },
  ]);
});

test('a job with fdatasync, which fio 3.33 counts as short reads, is complete', () => {
  expect(toolTests(edited((job) => (job.read.short_ios = 60)))[0].status).toBe('complete');
});

test.each([
  ['a job error', edited((job) => (job.error = 5)), 'generator-failed', /job log ended with error 5/],
  ['errors that it went on after', edited((job) => (job.total_err = 3)), 'io-error', /met 3 I\/O errors/],
  [
    'a full disk',
    `fio: io_u error on file x: No space left on device: write offset=8192\n${edited((job) => (job.error = 28))}`,
    'disk-full',
    /offset=8192/,
  ],
  ['a signal', `fio: terminating on signal 2\n${OUTPUT}`, 'incomplete', /interrupted by signal 2/],
  ['an early end', edited((job) => (job.write.runtime = 4000)), 'incomplete', /ran for 4 of 10 s/],
  ['no I/O', edited((job) => (job.write = job.read)), 'incomplete', /did no I\/O/],
  ['half a report', OUTPUT.slice(0, 900), 'incomplete', /ends before its report does/],
])('%s is a failure with no figures', (_, output, cause, message) => {
  const [{ failure, total }] = toolTests(output);
  expect(failure).toMatchObject({ cause, message: expect.stringMatching(message) });
  expect(total).toEqual({});
});

test('a damaged report says where', () => {
  expect(() => toolTests(edited((job) => (job.write.iops = 'many')))).toThrow(
    /damaged at "jobs.0.write.iops"/,
  );
});
