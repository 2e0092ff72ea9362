import type { Filesystem } from '../../device/device.js';
import { createImage, formatByName } from '../../device/vdisk/image.js';
import {
  attachImage,
  describeImage,
  detachImage,
  formatImage,
  growImage,
  initializeImage,
  requireOptIn,
} from '../../device/vdisk/vdisk.js';
import { printable } from '../../model/text/printable.js';
import { formatBytes, parseSize } from '../../model/units.js';

type With<Options = unknown> = { image: string } & Options;
type OnDisk<Options = unknown> = With<{ experimental: boolean } & Options>;

function print(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function create({
  image,
  size,
  format = formatByName(image),
}: With<{ size: string; format?: 'raw' | 'vhd' }>): void {
  createImage(image, parseSize(size), format);
  print(`Created ${image}: ${format}, ${formatBytes(parseSize(size))}`);
}

export async function info({ image, json }: With<{ json: boolean }>): Promise<void> {
  const { path, format, dataBytes, footer, attachedAs } = await describeImage(image);
  const { geometry, createdAt, uuid } = footer ?? {};
  if (json) {
    const facts = { path, format, sizeBytes: dataBytes, geometry, createdAt, uuid, attachedAs };
    process.stdout.write(`${JSON.stringify(facts, undefined, 2)}\n`);
    return;
  }
  const facts = {
    Path: path,
    Format: footer ? 'fixed VHD, checksum correct' : format,
    Size: `${formatBytes(dataBytes)} (${dataBytes} bytes)`,
    Geometry:
      geometry &&
      `${geometry.cylinders} cylinders, ${geometry.heads} heads, ${geometry.sectorsPerTrack} sectors a track`,
    Created: createdAt?.toISOString(),
    UUID: uuid,
    Attached: attachedAs.join(', ') || 'no',
  };
  print(...Object.entries(facts).flatMap(([name, value]) => (value ? `${name.padEnd(9)} ${value}` : [])));
}

export async function attach({
  image,
  sectorSize,
  readOnly,
  experimental,
}: OnDisk<{ sectorSize: number; readOnly: boolean }>): Promise<void> {
  await requireOptIn(experimental);
  print(await attachImage(image, { sectorBytes: sectorSize, readOnly }));
}

export async function detach({ image, experimental }: OnDisk): Promise<void> {
  await requireOptIn(experimental);
  print(`Detached ${(await detachImage(image)).join(', ')}`);
}

export async function init({ image, yes, experimental }: OnDisk<{ yes: boolean }>): Promise<void> {
  await requireOptIn(experimental);
  const [partition] = await initializeImage(image, yes);
  print(`Partitioned ${image}${partition ? `: ${partition}` : ''}`);
}

export async function format({
  image,
  filesystem,
  label,
  yes,
  experimental,
}: OnDisk<{ filesystem?: Filesystem; label?: string; yes: boolean }>): Promise<void> {
  await requireOptIn(experimental);
  print(`Formatted ${(await formatImage(image, { filesystem, label, yes })).join(', ') || image}`);
}

export async function expand({ image, size }: With<{ size: string }>): Promise<void> {
  await growImage(image, parseSize(size));
  print(`Expanded ${image} to ${formatBytes(parseSize(size))}`);
}
