import { dirname } from 'node:path/posix';
import { parseCpuList } from '../../model/units.js';
import type { Sysfs } from './sysfs.js';
import { blockDirectory } from './topology.js';

function cpuList(text: string | undefined): number[] {
  return text === undefined ? [] : parseCpuList(text);
}

function numaNodeOf(sysfs: Sysfs, disk: string): number | undefined {
  // With NVMe multipath the disk hangs off a virtual subsystem, and only its controllers are on the bus.
  const device = `${blockDirectory(disk)}/device`;
  const controller = sysfs.list(device).find((entry) => /^nvme\d+$/.test(entry));
  let directory = sysfs.resolve(controller ? `${device}/${controller}` : device) ?? '/';
  for (; directory !== '/'; directory = dirname(directory)) {
    const node = sysfs.number(`${directory}/numa_node`);
    if (node !== undefined && node >= 0) return node;
  }
  return undefined;
}

/** One hardware thread of each core that this process may use, on the disk's NUMA node if any is. */
export function preferredCpus(sysfs: Sysfs, disk: string | undefined): number[] | undefined {
  const allowed = cpuList(/^Cpus_allowed_list:\s*(\S+)/m.exec(sysfs.text('/proc/self/status') ?? '')?.[1]);
  const usable = cpuList(sysfs.text('/sys/devices/system/cpu/online')).filter((cpu) => allowed.includes(cpu));
  const node = disk === undefined ? undefined : numaNodeOf(sysfs, disk);
  const onNode = cpuList(sysfs.text(`/sys/devices/system/node/node${node}/cpulist`));
  const near = usable.filter((cpu) => onNode.includes(cpu));
  const candidates = near.length > 0 ? near : usable;
  const cores = candidates.filter((cpu) => {
    const siblings = cpuList(sysfs.text(`/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`));
    return !siblings.some((sibling) => sibling < cpu && candidates.includes(sibling));
  });
  // CPU 0 takes most of the system's own interrupts and housekeeping, so it comes last.
  const ordered = [...cores.filter((cpu) => cpu !== 0), ...cores.filter((cpu) => cpu === 0)];
  return ordered.length > 0 ? ordered : undefined;
}
