import type { DeviceIdentity } from '../../../model/results/results.js';
import { withoutUndefined } from '../../../model/without-undefined.js';
import type { Host } from '../host.js';
import { blockDirectory, nodeOf } from '../topology.js';
import { identifyAta } from './ata.js';
import type { Drive } from './drive.js';
import { ataLabel } from './identify-text.js';
import { readLink } from './link.js';
import { identifyController, identifyFormat, type Namespace } from './nvme.js';

const namespaceOf = ({ run }: Host, { name, label }: Drive): Namespace => ({
  run,
  path: nodeOf(name),
  id: label.namespaceId ?? 0,
});

/** sysfs keeps what the drive said when it was plugged in, which an update may have outdated. */
export async function readFirmware(host: Host, disk: Drive): Promise<string | undefined> {
  try {
    if (disk.transport === 'nvme')
      return (await identifyController(namespaceOf(host, disk))).firmware ?? disk.label.firmware;
    if (disk.transport === 'ata')
      return ataLabel(await identifyAta(host.run, nodeOf(disk.name))).firmware ?? disk.label.firmware;
  } catch {
    // Without the tool, or the right to use it, sysfs is all that there is.
  }
  return disk.label.firmware;
}

/** `disk` is a whole disk. Nothing here changes it, and what cannot be read is left out. */
export async function readSetup(
  host: Host,
  disk: Drive,
): Promise<Pick<DeviceIdentity, 'firmware' | 'setup'>> {
  const queue = (name: string): string | undefined =>
    host.sysfs.text(`${blockDirectory(disk.name)}/queue/${name}`);
  const is = (name: string, value: string): boolean | undefined =>
    queue(name) === undefined ? undefined : queue(name) === value;
  const format =
    disk.transport === 'nvme'
      ? await identifyFormat(namespaceOf(host, disk)).catch(() => undefined)
      : undefined;
  // Under native multipath, the scheduler is each path's and not the namespace's.
  const paths = host.sysfs.list('/sys/block').filter((name) => name.replace(/c\d+n/, 'n') === disk.name);
  const [scheduler] = paths.flatMap(
    (name) => host.sysfs.text(`${blockDirectory(name)}/queue/scheduler`) ?? [],
  );
  return {
    firmware: await readFirmware(host, disk),
    setup: withoutUndefined({
      link: readLink(host.sysfs, disk),
      writeCache: is('write_cache', 'write back'),
      fua: is('fua', '1'),
      physicalSectorBytes: disk.physicalSectorBytes,
      metadataBytes: format?.metadataBytes,
      protectionType: format?.flags.pi,
      scheduler: /\[(.*)\]/.exec(scheduler ?? '')?.[1] ?? scheduler,
    }),
  };
}

/** Linux gives no size to a namespace whose sectors it cannot use, such as 4096+64 with the metadata in line. */
export async function explainSizeless(
  host: Host,
  drive: Drive,
): Promise<{ reason: string; sizeBytes?: number; logicalSectorBytes?: number } | undefined> {
  if (drive.transport !== 'nvme' || drive.sizeBytes > 0) return undefined;
  const path = nodeOf(drive.name);
  const format = await identifyFormat(namespaceOf(host, drive)).catch(() => undefined);
  const remedy = (index: number | string): string =>
    `"nvme format ${path} --lbaf=${index}" erases it and sets a format without metadata`;
  if (format?.plainIndex === undefined || format.metadataBytes === 0) {
    return {
      reason: `Linux gives it no size, as happens with a sector format such as 4096+64. "nvme id-ns -H ${path}" lists the formats, and ${remedy('N')}`,
    };
  }
  const { sectorBytes, metadataBytes, sectors, plainIndex } = format;
  return {
    reason: `Linux cannot use its sector format, ${sectorBytes}+${metadataBytes}. ${remedy(plainIndex)}`,
    sizeBytes: sectors * sectorBytes,
    logicalSectorBytes: sectorBytes,
  };
}
