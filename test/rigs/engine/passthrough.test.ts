// NVMe passthrough in the guest, judged by the commands that the kernel's driver traces on their way to the drive.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { scratchDirectory } from '../../support/scratch.js';
import { hasGuest, runInGuest } from '../guest/guest.js';

const script = `
mount -t tracefs tracefs /sys/kernel/tracing
echo 1 >/sys/kernel/tracing/events/nvme/nvme_setup_cmd/enable
node "$REPOSITORY/test/rigs/engine/passthrough-child.js" "$(nvme_disk SMALL 1)" "$(nvme_disk LARGE 1)"
`;

/** The driver prints the upper half of CDW12 as `ctrl`, and CDW13 as `dsmgmt`. */
function writesIn(trace, sectorBytes) {
  const writes = trace.matchAll(/nvme_cmd_write slba=(\d+), len=(\d+), ctrl=(\w+), dsmgmt=(\d+)/g);
  return Array.from(writes, (match) => {
    const [firstBlock, blocks, control, cdw13] = match.slice(1).map(Number);
    return {
      stream: Math.floor((firstBlock * sectorBytes) / MIB),
      bytes: (blocks + 1) * sectorBytes,
      directiveType: (control >> 4) & 0xf,
      directiveId: cdw13 >>> 16,
      forceUnitAccess: (control & 0x4000) !== 0,
    };
  });
}

test.skipIf(!hasGuest)(
  'placed writes carry their directive, and read back through the block device',
  async () => {
    const directory = scratchDirectory();
    const drives = [
      { bus: 'nvme' as const, serial: 'SMALL', sizeBytes: 16 * MIB },
      { bus: 'nvme' as const, serial: 'LARGE', sizeBytes: 16 * MIB, sectorBytes: 4096 },
    ];
    const { exitCode, output } = await runInGuest({ directory, script, drives });
    expect(exitCode, output).toBe(0);
    const saved = (name) => readFileSync(join(directory, name), 'utf8');

    for (const [name, directiveType, sectorBytes] of [
      ['fdp', 2, 512],
      ['streams', 1, 4096],
    ]) {
      const { results, verifiedBytes, message } = JSON.parse(saved(`${name}.json`));
      expect(message).toBeUndefined();
      const trace = saved(`${name}.trace`);
      const expected = [
        { directiveType, directiveId: 5, forceUnitAccess: true },
        { directiveType, directiveId: 0x8001, forceUnitAccess: false },
        { directiveType: 0, directiveId: 0, forceUnitAccess: false },
      ].flatMap((fields, stream) =>
        new Array(results[stream].write.ios).fill({ stream, bytes: 8192, ...fields }),
      );
      expect(writesIn(trace, sectorBytes).sort((a, b) => a.stream - b.stream)).toEqual(expected);
      expect(trace.match(/nvme_cmd_dsm nr=0, attributes=4/g)).toHaveLength(results[1].trim.ios);
      expect(trace.match(/nvme_cmd_flush/g).length).toBeGreaterThanOrEqual(results[1].flushes);
      expect([verifiedBytes[0], verifiedBytes[2]]).toEqual([MIB, MIB]);
      expect(results[1].verifiedBytes).toBeGreaterThan(0);
    }

    expect(JSON.parse(saved('crossed.json')).message).toContain('is not the same NVMe namespace');
    expect(saved('crossed.trace')).not.toContain('nvme_cmd_write');
  },
);
