// One boot runs all of drives.js, through the command line. The tests then read what it left.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { hasTools } from '../../support/needs.js';
import { storedRun, storedTests, writeRecipe } from '../../support/recipes.js';
import { hasGuest, runInGuest } from './guest.js';

const MARKER = Buffer.alloc(8 * MIB, 'not to be touched ');
const DRIVES = [
  { bus: 'nvme', serial: 'TWO', sizeBytes: 32 * MIB },
  { bus: 'nvme', serial: 'TWO', sizeBytes: MARKER.length, image: 'other-namespace.img' },
  { bus: 'nvme', serial: 'FOURK', sizeBytes: 40 * MIB, sectorBytes: 4096 },
  ...Array(3).fill({ bus: 'nvme', serial: 'USED', sizeBytes: 8 * MIB }),
  { bus: 'sata', serial: 'TESTED', sizeBytes: MARKER.length },
  { bus: 'sata', serial: 'OTHER', sizeBytes: MARKER.length, image: 'other-sata.img' },
];

const STREAM = "{ writePercentage: 50, accessPattern: 'random', blockSize: '4K', queueDepth: 2 }";
const RECIPES = {
  // The tests keep to the first half of the namespace, so only an erase can clear the second.
  'format.ts': `const block = 'bs=4096 count=1 status=none';
    await test({ description: 'pair', runTime: 0.5, streams: [{ ...${STREAM}, placement: 1 }, ${STREAM}] });
    await exec({ description: 'mark', command: \`dd if=/dev/urandom of=$DISK seek=6000 oflag=direct \${block} && dd if=$DISK of=marked skip=6000 iflag=direct \${block}\` });
    await test({ ...w, description: 'counted', blockSize: '128K', rateLimit: '10MB/s', warmupTime: 1, runTime: 8 });
    await exec({ description: 'look', command: \`dd if=$DISK of=formatted skip=6000 iflag=direct \${block}\` });`,
  '4kn.ts': `await test({ ...r, description: 'small', blockSize: 512 });
    await test({ description: 'pair', runTime: 0.5, streams: [{ ...${STREAM}, count: 2 }] });`,
  'sata.ts': `await test({ ...w, description: 'first' });
    await test({ ...w, description: 'second', runTime: process.env.LONG ? '5m' : 0.2 });`,
};

describe.skipIf(!hasGuest || !hasTools('nvme', 'hdparm', 'smartctl', 'dmsetup', 'sfdisk'))(
  'in a QEMU guest',
  () => {
    let directory, seen;
    const bytes = (name) => readFileSync(join(directory, name));
    const testsOf = (id) => storedTests(join(directory, 'results', id));
    const expectStatus = (name, status) => expect(seen[name].exitCode, seen[name].stderr).toBe(status);

    beforeAll(async () => {
      directory = mkdtempSync(join(tmpdir(), 'drivescore-test-'));
      for (const { image } of DRIVES) if (image) writeFileSync(join(directory, image), MARKER);
      for (const [name, body] of Object.entries(RECIPES)) writeRecipe(body, directory, name);
      const script = 'export -f nvme_disk sata_disk; node "$REPOSITORY/test/rigs/guest/drives.js"';
      const modules = ['ext4', 'dm_mod'];
      const { exitCode, output } = await runInGuest({
        directory,
        script,
        drives: DRIVES,
        modules,
        cores: 1,
        timeoutSeconds: 560,
      });
      expect(exitCode, output).toBe(0);
      seen = JSON.parse(bytes('seen.json'));
    });
    afterAll(() => rmSync(directory, { recursive: true, force: true }));

    test('nvme format erases the named namespace between tests, and no other', () => {
      expectStatus('format', 0);
      expect(
        testsOf('format').map(({ status, purge, fillPasses }) => [status, purge.method, fillPasses]),
      ).toEqual([
        ['complete', 'nvme-format', 2],
        ['complete', 'nvme-format', 2],
      ]);
      expect(new Set(bytes('marked')).size).toBeGreaterThan(200);
      expect(bytes('formatted').equals(Buffer.alloc(4096))).toBe(true);
      expect(bytes('other-namespace.img').equals(MARKER)).toBe(true);
      expect(storedRun(join(directory, 'results/format')).device).toMatchObject({
        serial: 'TWO',
        namespaceId: 1,
      });
    });

    test("host writes in the SMART log are within 5% of the engine's bytes", () => {
      const { before, after } = testsOf('format')[1].counters;
      const hostBytes = (after.health.hostWritten.count - before.health.hostWritten.count) * 512_000;
      const engineBytes = after.applicationBytes - before.applicationBytes;
      expect(engineBytes).toBeGreaterThan(20e6);
      expect(Math.abs(hostBytes / engineBytes - 1)).toBeLessThan(0.05);
    });

    test('a drive without FDP or streams is not reported as placing', () => {
      expect(seen.format.stderr).toContain('the drive has neither FDP nor the streams directive');
      expect(testsOf('format')[0].placement).toEqual({ placed: false });
    });

    test('a 4Kn namespace keeps its sector size, takes ext4, and skips a 512-byte test', () => {
      expectStatus('4kn', 0);
      expect(seen.sectorBytes).toBe(4096);
      expect(testsOf('4kn')).toMatchObject([
        { status: 'skipped' },
        { status: 'complete', purge: { method: 'nvme-format' }, streams: [{}, {}] },
      ]);
    });

    test('a SATA drive with no security erase is discarded, and the run says so', () => {
      const weakerBecause = expect.stringContaining('no NVMe or ATA erase command');
      expect(testsOf('pulled')[0]).toMatchObject({
        status: 'complete',
        purge: { method: 'discard', weakerBecause },
      });
      expect(seen.sata.stderr).toEqual(weakerBecause);
    });

    test('a drive that is pulled out fails its test with cause, offset and time', () => {
      expectStatus('sata', 1);
      const { status, failure } = testsOf('pulled')[1];
      expect([status, failure.cause, failure.phase]).toEqual(['failed', 'device-vanished', 'measure']);
      expect(failure.offsetBytes).toBeLessThan(MARKER.length);
      expect(failure.atSeconds).toBeGreaterThan(0);
    });

    test('resume follows the drive to its new name, and spares the one that took its old name', () => {
      expect(seen.names.other).toBe(seen.names.old);
      expectStatus('returned', 0);
      expect(seen.returned.stderr).toContain(`Target: ${seen.names.tested} `);
      expect(testsOf('sata').map(({ status }) => status)).toEqual(['complete', 'complete']);
      expect(bytes('other-sata.img').equals(MARKER)).toBe(true);
    });

    test.each([
      ['system', 1, 'it is the system disk'],
      ['swap', 2, 'is in use as swap'],
      ['lvm', 3, 'is held by /dev/mapper/vg-data (LVM)'],
    ])('the %s disk is refused despite --yes, and is unchanged', (name, id, reason) => {
      expectStatus(name, 2);
      expect(seen[name].stderr).toContain(reason);
      expect(seen.checksums[1]).toBe(seen.checksums[0]);
      const listed = JSON.parse(seen.disks.stdout).find(
        ({ serial, namespaceId }) => serial === 'USED' && namespaceId === id,
      );
      expect(listed).toMatchObject({
        testable: false,
        system: name === 'system',
        sizeBytes: 8 * MIB,
        type: 'ssd',
      });
    });
  },
);
