// A guest like a storage server: disks that are live in ways that leave no claim, FDP, the OCP log, udev and poll queues.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MIB } from '../../../src/model/units.js';
import { hasTools } from '../../support/needs.js';
import { storedRun, storedTests, writeRecipe } from '../../support/recipes.js';
import { cellAt, loadWorkbook } from '../../support/workbooks.js';
import { hasGuest, runInGuest } from './guest.js';

const MARKER = Buffer.alloc(8 * MIB, 'not to be touched ');
const live = (bus, serial, name) => ({ bus, serial, sizeBytes: MARKER.length, image: `${name}.img` });
const DRIVES = [
  ...['generic', 'exported', 'iscsi'].map((name) => live('nvme', 'LIVE', name)),
  live('sata', 'LIVESG', 'scsi'),
  {
    ...{ bus: 'nvme', serial: 'FDP', sizeBytes: 64 * MIB },
    options: { subsystem: 'fdp=on,fdp.nruh=8,fdp.nrg=1,fdp.runs=96M', namespace: 'fdp.ruhs=0-7' },
  },
  { bus: 'nvme', serial: 'OCP', sizeBytes: 8 * MIB, options: { controller: 'ocp=on' } },
  {
    bus: 'nvme',
    serial: 'META',
    sizeBytes: 8 * MIB,
    sectorBytes: 4096,
    options: { namespace: 'ms=64,mset=1' },
  },
];

const writer = (ioSize, more = '') =>
  `{ writePercentage: 100, accessPattern: 'sequential', blockSize: '64K', queueDepth: 2, ioSize: '${ioSize}', ${more} }`;
const handles = (file) =>
  `await exec({ description: '${file}', command: 'nvme fdp status $DISK -o json > ${file}.json' });`;
const RECIPES = {
  'placed.ts': `${handles('before')}
    await test({ description: 'tags', streams: [${writer('2M', 'placement: 1')}, ${writer('4M', 'placement: 2')}, ${writer('8M')}] });
    ${handles('after')}
    await exec({ description: 'settle', command: 'udevadm trigger --action=change $DISK && udevadm settle --timeout=30' });`,
  'verified.ts': `await test({ description: 'verified', writePercentage: 100, accessPattern: 'random', blockSize: '4K', queueDepth: 1, ioSize: '4M', verify: true });`,
};

describe.skipIf(!hasGuest || !hasTools('nvme', 'smartctl'))('in a QEMU guest like a server', () => {
  let directory, seen;
  const read = (name) => readFileSync(join(directory, name));
  const firstTest = (id) => storedTests(join(directory, 'results', id))[0];
  const expectStatus = (name, status) => expect(seen[name].exitCode, seen[name].stderr).toBe(status);

  beforeAll(async () => {
    directory = mkdtempSync(join(tmpdir(), 'drivescore-test-'));
    for (const { image } of DRIVES) if (image) writeFileSync(join(directory, image), MARKER);
    for (const [name, body] of Object.entries(RECIPES)) writeRecipe(body, directory, name);
    const { exitCode, output } = await runInGuest({
      ...{ directory, drives: DRIVES, udev: true, cores: 1, timeoutSeconds: 560 },
      script: 'export -f nvme_disk sata_disk; start_udev; node "$REPOSITORY/test/rigs/guest/server.js"',
      modules: ['nvmet', 'target_core_file'],
      kernelArguments: ['nvme.poll_queues=1'],
    });
    expect(exitCode, output).toBe(0);
    seen = JSON.parse(read('seen.json'));
  });
  afterAll(() => rmSync(directory, { recursive: true, force: true }));

  test.each([
    ['generic', /has \/dev\/ng\d+n\d+ open/],
    ['scsi', /has \/dev\/sg\d+ open/],
    ['exported', /NVMe-oF target exports/],
    ['iscsi', /SCSI target \(LIO\) exports/],
  ])('the %s disk is refused despite --yes, and is unchanged', (name, reason) => {
    expectStatus(name, 2);
    expect(seen[name].stderr).toMatch(reason);
    expect(read(`${name}.img`).equals(MARKER)).toBe(true);
  });

  test('a 4096+64 namespace is listed with what to do', () => {
    const listed = JSON.parse(seen.disks.stdout).find(({ serial }) => serial === 'META');
    expect(listed.testable).toBe(false);
    expect(JSON.stringify(listed)).toMatch(/4096\+64.*nvme format .* --lbaf=\d/);
  });

  test('each tag, and untagged writes, reach a handle of their own, and udev settles during the run', () => {
    expectStatus('fdp', 0);
    const [before, after] = ['before', 'after'].map((name) => JSON.parse(read(`${name}.json`)).ruhss);
    const mebibytes = before.map(({ ruamw }, handle) => ((ruamw - after[handle].ruamw) * 512) / MIB);
    expect(mebibytes).toEqual([8, 2, 4, 0, 0, 0, 0, 0]);
    expect(firstTest('fdp').placement.placed).toBe(true);
  });

  test.each([
    ['fdp', 'FDP statistics log'],
    ['plain', 'OCP log 0xC0'],
  ])("the %s run's NAND counter, from the %s, reaches the workbook", async (id, source) => {
    expect(firstTest(id).counters.after.health.nandWritten.source).toBe(source);
    const sheet = (await loadWorkbook(join(directory, 'results', id, 'report.xlsx'))).getWorksheet(
      'Raw Data',
    );
    // QEMU has no flash, and counts what the host wrote.
    expect(cellAt(sheet, 1, 'Total Write Amplification').value).toBe(1);
  });

  test('the setup and the health of each test are stored', () => {
    expect(storedRun(join(directory, 'results/plain')).device.setup).toMatchObject({
      writeCache: true,
      metadataBytes: 0,
    });
    expect(firstTest('plain').health.after.faults).toMatchObject({ mediaErrors: 0, badBlocks: 0 });
  });

  test.each([
    ['plain', true, true],
    ['polled', false, true],
    ['passed', true, false],
    ['both', false, false],
  ])(
    "%s I/O passes verify, and by the kernel's counts: interrupts %s, block layer %s",
    (name, interrupts, blockLayer) => {
      expectStatus(name, 0);
      const [{ write, readBackBytes }] = firstTest(name).streams;
      expect(write.ios).toBe(1024);
      expect(readBackBytes).toBeGreaterThan(2 * MIB);
      expect(
        [seen[name].interrupts > 500, seen[name].blockWrites >= 1024],
        JSON.stringify(seen[name]),
      ).toEqual([interrupts, blockLayer]);
    },
  );

  test('a drive without poll queues says so before anything is written', () => {
    expectStatus('unpollable', 2);
    expect(seen.unpollable.stderr).toContain('poll');
  });
});
