import { expect, test } from 'vitest';
import { preferredCpus } from '../../../src/device/linux/cpus.js';
import { isLinux } from '../../support/needs.js';
import { recordedMachine } from '../../support/recorded-machine.js';

// Two nodes of three cores. Each core's second thread is numbered 64 higher.
const CORES = [0, 1, 2, 3, 4, 5];
const TOPOLOGY = {
  '/sys/devices/system/cpu/online': '0-5,64-69',
  '/sys/devices/system/node/node0/cpulist': '0-2,64-66',
  '/sys/devices/system/node/node1/cpulist': '3-5,67-69',
  '/sys/devices/pci0000:00/0000:00:03.0/numa_node': '1',
  '/sys/devices/pci0000:00/0000:00:1f.2/numa_node': '0',
  ...Object.fromEntries(
    CORES.flatMap((core) =>
      [core, core + 64].map((cpu) => [
        `/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`,
        `${core},${core + 64}`,
      ]),
    ),
  ),
};

test.skipIf(!isLinux).each([
  ["one thread of each core on the drive's node", 'nvme0n1', '0-127', [3, 4, 5]],
  ['CPU 0 last', 'sda', '0-127', [1, 2, 0]],
  ['every core, when the drive has no node', 'nvme1n1', '0-127', [1, 2, 3, 4, 5, 0]],
  ['a second thread, when its first is not allowed', 'nvme0n1', '3,67-68', [3, 68]],
  ['the far node, when the near one is not allowed', 'nvme0n1', '1-2', [1, 2]],
])('the preference is %s', (_, disk, allowed, cpus) => {
  const { sysfs } = recordedMachine({ ...TOPOLOGY, '/proc/self/status': `Cpus_allowed_list:\t${allowed}\n` });
  expect(preferredCpus(sysfs, disk)).toEqual(cpus);
});
