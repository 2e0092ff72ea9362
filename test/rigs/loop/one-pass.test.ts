import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createNativeEngine } from '../../../src/engine/native/engine.js';
import { requestSourceOf } from '../../../src/engine/requests/preparing-sources.js';
import { plainWorkload } from '../../../src/model/workload/workload.js';
import { hasLoops, hugeLoopDisk, loopDisk, startRun } from './loop.js';

const [PAGE, MIB] = [4096, 2 ** 20];
const FAST = ['--raw-disk', '--target-type', 'ssd', '--preparation', 'fast', '--precondition'];

describe.skipIf(!hasLoops)('the one pass, on a loop device', () => {
  test.each(['io_uring', 'aio', 'sync'])(
    '%s writes every block, in the order that the simulator is given',
    async (backend) => {
      const { disk, image } = await loopDisk(16 * MIB);
      const offsets = [];
      const job = {
        ...{ name: 'pass', seed: 1, order: { onePass: true } },
        region: { kind: 'block', path: disk, offsetBytes: 0, lengthBytes: 16 * MIB, sectorBytes: 512 },
        workload: plainWorkload({
          writePercentage: 100,
          accessPattern: 'random',
          blockSizeBytes: PAGE,
          queueDepth: 1,
          ioLimitBytes: 20 * MIB,
        }),
        record: (records) => void offsets.push(...records.map(({ offsetBytes }) => offsetBytes)),
      };
      const load = await createNativeEngine({ backend }).start(
        { label: 'pass', jobs: [job] },
        new AbortController().signal,
      );
      await load.measure({ seconds: Infinity }).finally(() => load.stop());
      const [source, expected] = [requestSourceOf(job), []];
      while (source.next()) expected.push(source.offsetBytes);
      expect(offsets).toEqual(expected);
      const [bytes, blank] = [readFileSync(image), Buffer.alloc(PAGE)];
      for (let at = 0; at < bytes.length; at += PAGE)
        expect(bytes.subarray(at, at + PAGE).equals(blank)).toBe(false);
    },
  );

  test('takes the same memory on 64 GiB and on 122 TB', async () => {
    const residentKib = [];
    for (const sizeBytes of [2 ** 36, 122.88e12]) {
      const { disk } = await hugeLoopDisk(sizeBytes);
      const { child } = startRun("await test({ ...w, description: 'a', blockSize: '4K' });", disk, FAST);
      await new Promise((resolve, reject) => {
        child.stderr.on('data', (text) => /\| one.pass/.test(text) && setTimeout(resolve, 1500));
        child.then(({ stderr }) => reject(new Error(stderr)));
      });
      residentKib.push(Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]));
      child.kill('SIGKILL');
      await child;
    }
    expect(residentKib[1] / residentKib[0]).toBeLessThan(1.2);
  });
});
