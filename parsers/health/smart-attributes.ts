import type { AttributeCounter, DeviceEntry } from '../../src/model/results/device-table.js';
import { GIB, MIB } from '../../src/model/units.js';

/** A counter that smartctl's drive database has recognised: it gives the attributes these names. */
export interface NamedCounter {
  names: string[];
  unit: AttributeCounter['unit'];
  /** For a name that a drive gives to several attributes. */
  id?: number;
}

/** smartctl also shows this name, without knowing the unit, for attribute 241 of any drive that it does not know. */
export const GUESSED_NAME = 'Total_LBAs_Written';

const each = (unit: NamedCounter['unit'], ...names: string[]): NamedCounter[] =>
  names.map((name) => ({ names: [name], unit }));

// The names are those of drivedb.h in smartmontools 7.3. The finer units come first.
export const NAMED_HOST_COUNTERS: readonly NamedCounter[] = [
  ...each(MIB, 'Host_Writes_MiB'),
  ...each(32 * MIB, 'Host_Writes_32MiB'),
  ...each(GIB, 'Lifetime_Writes_GiB', 'Total_Writes_GiB', 'Host_Writes_GiB'),
  ...each(1e9, 'Total_Writes_GB'),
  ...each('sector', GUESSED_NAME),
];

export const NAMED_NAND_COUNTERS: readonly NamedCounter[] = [
  { names: ['NAND_Writes'], id: 251, unit: 512 },
  { names: ['Host_Program_Page_Count', 'Bckgnd_Program_Page_Cnt'], unit: 'page' },
  { names: ['Host_Program_Page_Count', 'FTL_Program_Page_Count'], unit: 'page' },
  { names: ['TLC_Writes_32MiB', 'SLC_Writes_32MiB'], unit: 32 * MIB },
  ...each(32 * MIB, 'NAND_Writes_32MiB', 'Flash_Writes_32MiB'),
  ...each(GIB, 'NAND_Writes_1GiB', 'NAND_Writes_GiB', 'Flash_Writes_GiB', 'Total_NAND_Writes_GiB'),
  ...each(GIB, 'Lifetime_NAND_Prg_GiB', 'NAND_GB_Written_TLC'),
  { names: ['SandForce_Internal'], id: 233, unit: GIB },
  { names: ['Unknown_SK_hynix_Attrib'], id: 249, unit: GIB },
];

/** Vendors reuse these numbers, so the name that smartctl gives must agree. */
export const FAULT_ATTRIBUTES = {
  badBlocks: [5, /Realloc|Retired|Bad/],
  endToEndErrors: [184, /End.?to.?End|Error_Correction_Count|IOEDC/i],
  uncorrectableReads: [187, /Uncorr/],
  pendingSectors: [197, /Pending_Sector/],
  mediaErrors: [198, /Uncorr/],
  linkErrors: [199, /CRC/],
} as const;

function family(models: string[], facts: Omit<DeviceEntry, 'model'>): DeviceEntry[] {
  return models.map((model) => ({ model, ...facts }));
}

const counter = (unit: AttributeCounter['unit'], ...attributes: number[]): AttributeCounter => ({
  attributes,
  unit,
});

/** For drives that the installed smartctl may not know. The rated cycles are from StorScore's device database. */
export const BUILT_IN_DEVICES: readonly DeviceEntry[] = [
  ...family(['*SSDSC2KB*', '*SSDSC2KG*'], {
    hostWrites: counter(32 * MIB, 241),
    nandWrites: counter(32 * MIB, 243),
  }),
  ...family(['Micron_5*', 'Micron_M*', 'MTFDDA*', 'Crucial_CT*', 'CT*MX500SSD*'], {
    hostWrites: counter('sector', 246),
    nandWrites: counter('page', 247, 248),
  }),
  ...family(['SAMSUNG MZ7WD*-000MV'], { nandWrites: counter(512, 243) }),
  ...family(['SAMSUNG MZ7*'], { hostWrites: counter('sector', 241), nandWrites: counter(512, 251) }),
  ...family(['Samsung SSD 8*'], { hostWrites: counter('sector', 241) }),
  ...family(['SD9S*', 'SanDisk SD9S*'], { hostWrites: counter(GIB, 241), nandWrites: counter(GIB, 233) }),
  ...family(['Micron_M500_*', 'Micron_M600_*', 'SAMSUNG MZ7TE*', 'KINGSTON SE50S3*', 'KINGSTON SKC300*'], {
    ratedCycles: 3000,
  }),
  ...family(['SAMSUNG MZ7WD480*', 'SAMSUNG MZ7WD960HAGP*'], { ratedCycles: 18_000 }),
  ...family(['KINGSTON SE100S3*'], { ratedCycles: 30_000 }),
];
