import { formatBytes } from '../../../model/units.js';
import type { Host } from '../host.js';
import { nodeOf, partitionsOf, sectorsAsBytes } from '../topology.js';

/** What blkid recognises on the device, such as `ext4 "photos"`. It reads the device, not a cache. */
export async function signatureOf({ run }: Host, name: string): Promise<string | undefined> {
  const output = await run('blkid', ['--probe', '--output', 'export', nodeOf(name)], {
    allowFailure: true,
  }).catch(() => undefined);
  if (output === undefined || output.stderr.includes('ambivalent')) return 'something that blkid cannot tell';
  const value = (key: string): string | undefined =>
    new RegExp(`^${key}=(.*)$`, 'm').exec(output.stdout)?.[1]?.replace(/\\(.)/g, '$1');
  const [type, label, table] = [value('TYPE'), value('LABEL'), value('PTTYPE')];
  return type ? `${type}${label ? ` "${label}"` : ''}` : table && `a ${table} partition table`;
}

/** A line for the disk, if anything is recognised on it, and one for each partition. */
export async function describeContents(host: Host, name: string): Promise<string[]> {
  const own = await signatureOf(host, name);
  const lines = own ? [`${nodeOf(name)}: ${own}`] : [];
  for (const partition of partitionsOf(host.sysfs, name)) {
    const size = formatBytes(sectorsAsBytes(host.sysfs, partition, 'size'));
    lines.push(
      `${nodeOf(partition)} (${size}): ${(await signatureOf(host, partition)) ?? 'nothing recognised'}`,
    );
  }
  return lines;
}
