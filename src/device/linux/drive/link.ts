import { dirname } from 'node:path/posix';
import { type Link, linkBytesPerSecond } from '../../../model/results/drive-setup.js';
import type { FaultCounts } from '../../../model/results/health.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, controllerDirectories } from '../topology.js';
import { cachedAtaIdentify, type Drive } from './drive.js';

const PCI_ADDRESS = /\/[0-9a-f]{4,}:[0-9a-f]{2}:[0-9a-f]{2}\.[0-7]$/;
const SATA_GIGABITS = [1.5, 3, 6];
const SATA_WORD = { capabilities: 76, current: 77 };

/** The drive's own PCI function, and then each bridge above it. Empty for a drive on a fabric. */
function pciPath(sysfs: Sysfs, disk: string): string[] {
  const [controller] = controllerDirectories(sysfs, disk);
  const path: string[] = [];
  let directory = (controller && sysfs.resolve(`${controller}/device`)) ?? '';
  for (; PCI_ADDRESS.test(directory); directory = dirname(directory)) path.push(directory);
  return path;
}

function pcieLink(sysfs: Sysfs, disk: string): Link | undefined {
  const [own, ...bridges] = pciPath(sysfs, disk).map((directory) => {
    // A speed reads like "16.0 GT/s PCIe", or "Unknown".
    const value = (name: string): number | undefined =>
      parseFloat(sysfs.text(`${directory}/${name}`) ?? '') || undefined;
    const [gigatransfers, lanes] = [value('current_link_speed'), value('current_link_width')];
    const best = { maxGigatransfers: value('max_link_speed'), maxLanes: value('max_link_width') };
    return gigatransfers && lanes ? ({ bus: 'pcie', gigatransfers, lanes, ...best } as const) : undefined;
  });
  if (!own) return undefined;
  const { gigatransfers, lanes } = bridges.reduce<Link>(
    (least, link) => (link && linkBytesPerSecond(link) < linkBytesPerSecond(least) ? link : least),
    own,
  );
  return { ...own, gigatransfers, lanes };
}

function sataLink(sysfs: Sysfs, disk: string): Link | undefined {
  const identify = cachedAtaIdentify(sysfs, blockDirectory(disk));
  const speedBits = (word: number): number => {
    const value = identify && identify.length > word * 2 + 1 ? identify.readUInt16LE(word * 2) : 0;
    return value === 0xffff ? 0 : (value >> 1) & 7;
  };
  // libata knows of a link that has slowed down since. Behind a SAS adapter there is only the drive's word.
  const port = /\/ata(\d+)\//.exec(sysfs.resolve(blockDirectory(disk)) ?? '')?.[1];
  const gigatransfers =
    parseFloat(sysfs.text(`/sys/class/ata_link/link${port}/sata_spd`) ?? '') ||
    SATA_GIGABITS[speedBits(SATA_WORD.current) - 1];
  const maxGigatransfers = SATA_GIGABITS.findLast((_, bit) => (speedBits(SATA_WORD.capabilities) >> bit) & 1);
  return gigatransfers ? { bus: 'sata', gigatransfers, lanes: 1, maxGigatransfers } : undefined;
}

/** `drive` is a whole disk. */
export function readLink(sysfs: Sysfs, { name, transport }: Drive): Link | undefined {
  if (transport === 'ata') return sataLink(sysfs, name);
  return transport === 'nvme' ? pcieLink(sysfs, name) : undefined;
}

/** PCIe's advanced error reporting, where the firmware leaves it to the kernel. */
export function readLinkErrors(sysfs: Sysfs, { name }: Drive): FaultCounts {
  const [own] = pciPath(sysfs, name);
  const [correctable, nonfatal, fatal] = ['correctable', 'nonfatal', 'fatal'].map(
    (kind) => own && /^TOTAL_ERR_\w+ (\d+)/m.exec(sysfs.text(`${own}/aer_dev_${kind}`) ?? '')?.[1],
  );
  if (correctable === undefined) return {};
  return {
    hostLinkErrors: Number(correctable),
    hostLinkFailures: Number(nonfatal ?? 0) + Number(fatal ?? 0),
  };
}
