import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { drivescore } from '../../support/cli.js';
import { scratchDirectory } from '../../support/scratch.js';
import { detach, hasLoops, mount, tool } from './loop.js';

test.skipIf(!hasLoops)(
  'a VHD is partitioned, formatted, used, expanded and attached again, and keeps its files',
  async () => {
    const image = join(scratchDirectory(), 'my disk.vhd');
    onTestFinished(() => detach(image));
    async function vdisk(verb, ...flags) {
      const { exitCode, stdout, stderr } = await drivescore(['vdisk', verb, image, ...flags]);
      return exitCode === 0 ? stdout : `${exitCode}: ${stderr}`;
    }
    await vdisk('create', '--size', '32M');
    expect(await vdisk('init')).toBe(`Partitioned ${image}`);
    const disk = await vdisk('attach');
    expect(await tool('blockdev', '--getsize64', disk)).toBe(String(32 * MIB));
    expect(await vdisk('format', '--label', 'data')).toBe(`Formatted ${disk}p1`);
    expect(await vdisk('format')).toMatch(/^2: .*ext4 "data".*add --yes/);

    const point = await mount(`${disk}p1`);
    writeFileSync(join(point, 'note'), 'kept');
    expect(await vdisk('init', '--yes')).toMatch(/^2: .*is mounted at/);
    expect(await vdisk('detach')).toMatch(/^2: .*is mounted at/);
    expect(await vdisk('expand', '--size', '48M')).toMatch(/^2: .*Detach it first/);
    await tool('umount', point);
    expect(await vdisk('detach')).toBe(`Detached ${disk}`);

    await vdisk('expand', '--size', '48M');
    const again = await vdisk('attach');
    expect(await tool('blockdev', '--getsize64', again)).toBe(String(48 * MIB));
    expect(readFileSync(join(await mount(`${again}p1`), 'note'), 'utf8')).toBe('kept');
  },
);
