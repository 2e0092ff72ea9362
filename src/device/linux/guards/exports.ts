// What the kernel itself serves to other machines. Most such servers have no process, and make no claim.
import { basename, dirname } from 'node:path/posix';
import type { Sysfs } from '../sysfs.js';
import { nameOfNumber, nodeOf } from '../topology.js';
import { readMounts } from './mounts.js';
import { type Use, useOfPath } from './uses.js';

/** `$` stands for configfs. `path` finds the path in a file that holds more than that. */
const SERVERS: { name: string; files: string; path?: RegExp }[] = [
  { name: 'NVMe-oF target', files: '$/nvmet/subsystems/*/namespaces/*/device_path' },
  { name: 'NVMe-oF target', files: '$/nvmet/subsystems/*/passthru/device_path' },
  { name: 'SCSI target (LIO)', files: '$/target/core/*/*/info', path: /(?:File|UDEV PATH): (\/.*?) {2}/ },
  { name: 'SCSI target (SCST)', files: '/sys/kernel/scst_tgt/devices/*/filename', path: /^(\/.*)/ },
  { name: 'USB gadget', files: '$/usb_gadget/*/functions/*/*/file' },
];
const XEN_DISKS = '/sys/bus/xen-backend/devices/*/physical_device';

function expand(sysfs: Sysfs, pattern: string): string[] {
  const [first = '', ...rest] = pattern.split('*');
  return rest.reduce(
    (parents, part) => parents.flatMap((parent) => sysfs.list(parent).map((name) => parent + name + part)),
    [first],
  );
}

export function kernelExports(sysfs: Sysfs): Use[] {
  const configfs = readMounts(sysfs).find(({ filesystem }) => filesystem === 'configfs')?.point;
  const served = SERVERS.flatMap(({ name, files, path: pattern }) =>
    expand(sysfs, files.replace('$', configfs ?? '/sys/kernel/config')).flatMap((file) => {
      const text = sysfs.text(file);
      const path = pattern ? pattern.exec(text ?? '')?.[1] : text;
      if (!path?.startsWith('/') || sysfs.text(`${dirname(file)}/enable`) === '0') return [];
      return { ...useOfPath(sysfs, path), reason: `the kernel's ${name} exports ${path} (${dirname(file)})` };
    }),
  );
  const lent = expand(sysfs, XEN_DISKS).flatMap((file) => {
    const numbers = (sysfs.text(file) ?? '').split(':').map((hexadecimal) => parseInt(hexadecimal, 16));
    const device = nameOfNumber(sysfs, numbers.join(':'));
    return device
      ? { device, reason: `Xen gives ${nodeOf(device)} to a guest (${basename(dirname(file))})` }
      : [];
  });
  return [...served, ...lent];
}
