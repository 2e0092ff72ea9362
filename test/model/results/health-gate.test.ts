import { expect, test } from 'vitest';
import { parseOcpLog, parseSmartLog } from '../../../parsers/health/nvme-log-pages.js';
import { healthChange, healthDoubts } from '../../../src/model/results/health-gate.js';

const SOUND = { collector: 'nvme', criticalWarning: 0, sparePercent: 100, faults: { mediaErrors: 0, badBlocks: 10, linkErrors: 0 } };
const link = (lanes) => ({ bus: 'pcie', gigatransfers: 16, lanes, maxGigatransfers: 16, maxLanes: 4 });
const changed = ({ faults, ...rest }) => ({ ...SOUND, ...rest, faults: { ...SOUND.faults, ...faults } });

test.each([
  [{ faults: { mediaErrors: 1 } }, 'media errors rose from 0 to 1', true],
  [{ faults: { badBlocks: 13 } }, 'bad blocks rose from 10 to 13', false],
  [{ faults: { badBlocks: 14 } }, 'bad blocks rose from 10 to 14', true],
  [{ faults: { linkErrors: 900 } }, 'link errors rose from 0 to 900', false],
  [{ sparePercent: 99 }, 'available spare fell from 100% to 99%', false],
  [{ sparePercent: 80 }, 'available spare fell from 100% to 80%', true],
  [{ criticalWarning: 2 }, 'the drive raised critical warning 0x2 (temperature beyond a threshold)', false],
  [{ criticalWarning: 8 }, 'the drive raised critical warning 0x8 (read-only)', true],
])('%j is named, and is damage only beyond what OCP allows', (change, text, isDamage) => {
  expect(healthChange(SOUND, SOUND, changed(change))).toEqual({
    damage: isDamage ? [text] : [],
    warnings: [{ kind: 'health-changed', detail: text }],
  });
});

test('allowances count over the run', () => {
  const [before, after] = [12, 14].map((badBlocks) => changed({ faults: { badBlocks } }));
  expect(healthChange(SOUND, before, after).damage).toEqual(['bad blocks rose from 12 to 14']);
});

test('a link that is or becomes narrow is a warning, as is a drive that was ill before', () => {
  expect(healthChange(SOUND, changed({ link: link(4) }), changed({ link: link(2) }))).toEqual({
    damage: [],
    warnings: [{ kind: 'slow-link', detail: 'it fell from PCIe 4.0 x4 to PCIe 4.0 x2' }],
  });
  expect(healthDoubts(changed({ link: link(4) }))).toEqual([]);
  expect(healthDoubts(changed({ link: link(1), faults: { mediaErrors: 3 } }))).toEqual([
    { kind: 'unhealthy', detail: 'media errors 3' },
    { kind: 'slow-link', detail: 'it is linked at PCIe 4.0 x1, and can do PCIe 4.0 x4' },
  ]);
});

test("the counters are read from the specifications' offsets", () => {
  const page = (values) => Object.assign(Buffer.alloc(512), values);
  expect(parseSmartLog(page({ 0: 4, 3: 70, 4: 10, 160: 9, 192: 2, 196: 1 }))).toMatchObject({
    ...{ criticalWarning: 4, sparePercent: 70, mediaErrors: 9, hotMinutes: [2, 1] },
  });
  const ocp = page({ 32: 1, 38: 100, 40: 2, 56: 3, 72: 4, 76: 5, 104: 6, 192: 7 });
  Buffer.from('afd514c97c6f4f9ca4f2bfea2810afc5', 'hex').reverse().copy(ocp, 496);
  expect(Object.values(parseOcpLog(ocp).faults)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(parseOcpLog(ocp).nandWritten.count).toBe('0');
});
