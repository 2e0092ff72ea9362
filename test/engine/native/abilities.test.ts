import { constants } from 'node:os';
import { expect, test } from 'vitest';
import { Abilities } from '../../../src/engine/native/abilities.js';
import { adviceFor } from '../../../src/engine/native/linux/ring.js';
import { GIB } from '../../../src/model/units.js';
import { randomWrites } from '../../support/generator-loads.js';

const backend = { queuesBufferedIo: true, canTrim: () => true, probe: () => undefined };
const whyNotPolled = (path) => (path === 'polls' ? undefined : 'no poll queues');
const namespaceAt = (path) => (path === 'polls' ? { maxTransferBytes: 2 ** 17 } : 'no namespace');
const platform = {
  backends: [
    { ...backend, name: 'io_uring', whyNotPolled },
    { ...backend, name: 'nvme', whyNotPolled, namespaceAt },
  ],
  usableCpus: () => Array.from({ length: 512 }, (_, cpu) => cpu),
  ownCpus: () => [],
  setPriority: (priority) => priority.class !== 'realtime',
};

function ask(settings, options = {}, use = {}) {
  const workload = randomWrites({ direct: true, ...settings });
  return new Abilities(platform, { targetPath: 'polls', ...options }).limitations(workload, {
    ...{ kind: 'block', replay: false, ...use },
    together: [workload, ...(use.together ?? [])],
  });
}

test.each([
  [{ priority: { class: 'realtime', level: 0 } }, {}, {}, 'needs root'],
  [{ blockSizeBytes: GIB }, { memoryBytes: 2 * GIB }, {}, 'its buffers need 4 GiB'],
  [
    { threads: 200, queueDepth: 200 },
    {},
    { together: [randomWrites({ threads: 99, queueDepth: 99, cpus: [1] })] },
    'needs 299 threads',
  ],
  [{}, { backend: 'nvme' }, { kind: 'file' }, 'needs --raw-disk'],
  [{}, { backend: 'nvme', targetPath: 'other' }, {}, 'no namespace'],
  [{ direct: false }, { backend: 'nvme' }, {}, 'no page cache'],
])('the plan refuses %j with %j', (settings, options, use, words) => {
  expect(ask(settings, options, use).refusals).toEqual([expect.stringContaining(words)]);
});

test.each([
  [{ poll: true }, { targetPath: 'other' }, 'not polled: no poll queues'],
  [{ flushEveryWrites: 1 }, { poll: true }, 'only with --io-backend nvme'],
  [{ passthrough: true }, { targetPath: 'other' }, 'goes through the block layer'],
  [{ passthrough: true, blockSizeBytes: 2 ** 20 }, {}, 'takes 128K in one command'],
])('%j runs with %j, and the plan says how', (settings, options, words) => {
  expect(ask(settings, options)).toMatchObject({
    refusals: [],
    differences: [expect.stringContaining(words)],
  });
});

test('--poll is refused where nothing can be polled', () => {
  expect(() => ask({}, { poll: true, targetPath: 'other' })).toThrow('--poll: no poll queues');
});

test('the host may be the limit only for small, deep, unpaced I/O on few cores', () => {
  const limit = (settings, cores, poll = false) =>
    ask(
      { queueDepth: 256, ...settings },
      { linkBytesPerSecond: 15.75e9, poll, cpus: [...Array(cores).keys()] },
    ).hostLimit;
  expect(limit({}, 2)).toContain('3.4 million IOPS of this test, and 2 cores issue roughly 1.0 million');
  expect([
    limit({}, 8),
    limit({}, 3, true),
    limit({ queueDepth: 32 }, 2),
    limit({ blockSizeBytes: 2 ** 17 }, 1),
    limit({ rateLimit: { unit: 'ios', perSecond: 1e5 } }, 1),
  ]).toEqual(Array(5).fill(undefined));
});

test.each([
  [2, 'kernel.io_uring_disabled is 2, which forbids it to everyone: run sysctl kernel.io_uring_disabled=0'],
  [1, 'all but root and kernel.io_uring_group'],
  [0, 'seccomp'],
])('EPERM from io_uring is explained when io_uring_disabled is %d', (disabled, words) => {
  expect(adviceFor(constants.errno.EPERM, disabled)).toContain(words);
});
