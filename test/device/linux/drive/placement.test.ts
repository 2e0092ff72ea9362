import { describe, expect, test } from 'vitest';
import { readDrive } from '../../../../src/device/linux/drive/drive.js';
import { probePlacement } from '../../../../src/device/linux/drive/placement.js';
import { mockNvme, page, toolOutput } from '../../../support/mock-drives.js';
import { isLinux } from '../../../support/needs.js';
import { recordedMachine } from '../../../support/recorded-machine.js';

const [STREAMS, FDP] = [0b011, 0b101];
const NEW_KERNEL = { '/proc/sys/kernel/osrelease': '6.12.0-amd64', '/dev/ng0n2': '' };

/** Three reclaim unit handles, the first listed again for a second reclaim group. */
const HANDLES = page(4096, { 14: Buffer.of(4, 0), 16: 0, 48: 0x0_8000, 80: 0x5_0001, 112: 0x6_0002 });

const directives = (supported, enabled) => ({
  oacs: 1 << 5,
  pages: {
    0x1a: (cdw11) => (cdw11 >> 8 === 0 ? page(4096, { 0: supported, 32: enabled }) : page(32, { 2: 4 })),
    0x12: () => HANDLES,
  },
});

function probe(features, changes = NEW_KERNEL, raw = true) {
  const { sysfs } = recordedMachine(changes);
  return probePlacement({ sysfs, run: mockNvme(features).run }, readDrive(sysfs, 'nvme0n2'), 'mock', raw);
}

describe.skipIf(!isLinux)('the placement probe', () => {
  test('finds FDP, with one id for each handle but that of untagged writes', async () => {
    expect((await probe(directives(FDP, FDP))).routes).toEqual([
      {
        mechanism: 'nvme-fdp',
        directiveIds: [1, 2],
        tags: 2,
        passthroughPath: '/dev/ng0n2',
        namespaceId: 2,
        maxTransferBytes: 512 * 1024,
      },
    ]);
  });

  test('finds the streams directive, whose ids start at 1', async () => {
    expect((await probe(directives(STREAMS, STREAMS))).routes).toMatchObject([
      { mechanism: 'nvme-streams', directiveIds: [1, 2, 3, 4] },
    ]);
  });

  test("prefers the kernel's write streams", async () => {
    const changes = { ...NEW_KERNEL, '/sys/class/block/nvme0n2/queue/max_write_streams': '4' };
    expect((await probe(directives(FDP, FDP), changes)).routes).toMatchObject([
      { mechanism: 'write-stream', tags: 2, streamIds: [3, 4] },
      { mechanism: 'nvme-fdp' },
    ]);
  });

  test.each([
    ['neither FDP nor the streams directive', [{}]],
    ['has FDP, but it is switched off', [{ ctratt: 1 << 19 }]],
    [
      '"nvme dir-send /dev/nvme0n2 --namespace-id=2 --dir-type=0 --dir-oper=1 --target-dir=1 --endir=1"',
      [directives(STREAMS, 1)],
    ],
    ['needs Linux 5.19', [directives(FDP, FDP), { ...NEW_KERNEL, '/proc/sys/kernel/osrelease': '5.15.0' }]],
    ['without metadata', [{ ...directives(FDP, FDP), metadataBytes: 8 }]],
    ['Use --raw-disk', [directives(FDP, FDP), NEW_KERNEL, false]],
    ['could not be asked: NVMe status', [{ oacs: 1 << 5 }]],
  ])('offers no route, and says: %s', async (reason, args) => {
    expect(await probe(...args)).toEqual({ routes: [], missingReason: expect.stringContaining(reason) });
  });

  test('offers lifetime hints only on files, and only where the drive has permanent streams', async () => {
    const run = async () => toolOutput('[2.1] sd 0:0:0:0: [sda] permanent stream count = 5\n');
    const routes = async (changes, raw) => {
      const { sysfs } = recordedMachine(changes);
      return (await probePlacement({ sysfs, run }, readDrive(sysfs, 'sda'), 'mock', raw)).routes;
    };
    const capable = { '/sys/class/block/sda/device/vpd_pgb7': Buffer.of(0, 0xb7, 0, 4, 0, 1) };
    expect(await routes(capable, false)).toEqual([{ mechanism: 'write-hint', tags: 3 }]);
    expect(await routes(capable, true)).toEqual([]);
    expect(await routes({}, false)).toEqual([]);
  });
});
