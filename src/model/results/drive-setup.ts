import { z } from 'zod';

export const linkSchema = z.object({
  bus: z.enum(['pcie', 'sata']),
  gigatransfers: z.number().positive().describe('A second, on each lane: 16 for PCIe 4, 6 for SATA 3.'),
  lanes: z.number().positive(),
  maxGigatransfers: z.number().positive().optional().describe("The drive's own best, whatever the slot."),
  maxLanes: z.number().positive().optional(),
});
export type Link = z.infer<typeof linkSchema>;

export const driveSetupSchema = z.object({
  link: linkSchema.optional().describe('The narrowest one between the drive and the processor.'),
  writeCache: z.boolean().optional().describe('Whether the system sees a volatile write cache.'),
  fua: z.boolean().optional().describe('Without it, a write through such a cache is followed by a flush.'),
  physicalSectorBytes: z.number().optional(),
  metadataBytes: z.number().optional().describe('Beside each sector.'),
  protectionType: z.number().optional().describe('Of protection information; 0 for none.'),
  scheduler: z.string().optional().describe("The kernel's I/O scheduler."),
});
/** How a drive is attached and set, which changes its figures without being part of a recipe. */
export type DriveSetup = z.infer<typeof driveSetupSchema>;

const PCIE_GIGATRANSFERS = [2.5, 5, 8, 16, 32, 64, 128];

/** In one direction, after line coding and before packet headers: no drive reaches it. */
export function linkBytesPerSecond({ bus, gigatransfers, lanes }: Link): number {
  const coding = bus === 'sata' || gigatransfers <= 5 ? 8 / 10 : gigatransfers <= 32 ? 128 / 130 : 242 / 256;
  return (gigatransfers * 1e9 * lanes * coding) / 8;
}

/** Such as `PCIe 4.0 x4` or `SATA 6 Gb/s`. */
export function describeLink({ bus, gigatransfers, lanes }: Link): string {
  if (bus === 'sata') return `SATA ${gigatransfers} Gb/s`;
  const generation = PCIE_GIGATRANSFERS.indexOf(gigatransfers) + 1;
  return `PCIe ${generation > 0 ? `${generation}.0` : `${gigatransfers} GT/s`} x${lanes}`;
}

/** Undefined unless the drive could go faster than its link lets it. */
export function describeSlowLink(link: Link | undefined): string | undefined {
  if (!link) return undefined;
  const { maxGigatransfers = link.gigatransfers, maxLanes = link.lanes } = link;
  const best = { ...link, gigatransfers: maxGigatransfers, lanes: maxLanes };
  return linkBytesPerSecond(best) > linkBytesPerSecond(link)
    ? `it is linked at ${describeLink(link)}, and can do ${describeLink(best)}`
    : undefined;
}

/** For a table that sets drives side by side: the same labels for each, and undefined for what is not known. */
export function describeSetup(drive: {
  sectorBytes?: number;
  setup?: DriveSetup;
}): Record<'Link' | 'Sector Format' | 'Write Cache' | 'FUA' | 'I/O Scheduler', string | undefined> {
  const { link, writeCache, fua, metadataBytes, protectionType, scheduler } = drive.setup ?? {};
  const word = (value: boolean | undefined, yes: string, no: string): string | undefined =>
    value === undefined ? undefined : value ? yes : no;
  const extras = `${metadataBytes ? `+${metadataBytes}` : ''}${protectionType ? `, protection type ${protectionType}` : ''}`;
  return {
    Link: link && describeLink(link),
    'Sector Format': drive.sectorBytes === undefined ? undefined : `${drive.sectorBytes}${extras}`,
    'Write Cache': word(writeCache, 'write back', 'write through'),
    FUA: word(fua, 'yes', 'no'),
    'I/O Scheduler': scheduler,
  };
}
