// From opening a disk to its erase, on a recorded machine with mock drives.
import { describe, expect, onTestFinished, test } from 'vitest';
import { openDisk } from '../../../../src/device/linux/disk-target.js';
import { IoFault } from '../../../../src/model/errors.js';
import { mockAta, mockNvme } from '../../../support/mock-drives.js';
import { hasTools, isLinux } from '../../../support/needs.js';
import { DEVICE_OPTIONS, recordedMachine } from '../../../support/recorded-machine.js';

const BLOCK = '/sys/class/block';
const { signal } = new AbortController();
const FNA = { formatsAll: 1, erasesAll: 2, crypto: 4 };
const withoutPartitions = (text) => text.replace(/^.*(sda[12]|dm-0).*\n/gm, '').replace(/,\s*}\s*$/, '}');

async function open(name, mock, { options, changes, rewrite = withoutPartitions } = {}) {
  // The stand-in for a node is a plain file, whose device number is 0:0.
  const machine = recordedMachine(
    { '/sys/dev/block/0:0': { link: `../../class/block/${name}` }, ...changes },
    rewrite,
  );
  const device = await openDisk({ ...machine, run: mock.run }, name, { ...DEVICE_OPTIONS, ...options });
  onTestFinished(() => device.release());
  return { ...machine, device };
}

async function acquired(...args) {
  const opened = await open(...args);
  await opened.device.acquire();
  return opened;
}

const planOf = async (features, options) =>
  (await open('nvme0n1', mockNvme(features), { options })).device.purgePlan;

describe.skipIf(!isLinux || !hasTools('partx'))('purging', () => {
  test('with crossed controller numbers, the format goes to the namespace itself, under its own id', async () => {
    const crossed = (text) => text.replace(/(?<=nvme\/nvme|\.\.\/nvme)[01](?!n)/g, (digit) => 1 - digit);
    const mock = mockNvme();
    const changes = { [`${BLOCK}/nvme0n1/nsid`]: '2', [`${BLOCK}/nvme0n2/nsid`]: '1' };
    const { device, sysfs } = await acquired('nvme0n1', mock, { changes, rewrite: crossed });
    expect(sysfs.resolve(`${BLOCK}/nvme0n1/device`)).toMatch(/\/nvme1$/);
    expect(device.identity).toMatchObject({ serial: 'RIG1', namespaceId: 2 });
    expect(mock.sent).toEqual([]);
    expect(await device.purge(signal)).toMatchObject({ method: 'nvme-format' });
    const [[command, path, ...flags], ...more] = mock.sent;
    expect([command, path, more]).toEqual(['format', '/dev/nvme0n1', []]);
    expect(flags).toEqual(expect.arrayContaining(['--namespace-id=2', '--ses=1']));
  });

  test('a format keeps the sector format, metadata and protection', async () => {
    const mock = mockNvme({ flbas: 0b011_0011, dps: 0b1001, fna: FNA.crypto });
    const { device } = await acquired('nvme0n1', mock, { options: { purgeMethod: 'nvme-format-crypto' } });
    await device.purge(signal);
    expect(mock.sent[0]).toEqual(
      expect.arrayContaining(['--ses=2', '--lbaf=19', '--ms=1', '--pi=1', '--pil=1']),
    );
  });

  test.each([
    ['sanitize, for a drive with one namespace', { sanicap: 2, allocated: [1] }, 'nvme-sanitize', undefined],
    [
      'format, when sanitize would reach further',
      { sanicap: 2 },
      'nvme-format',
      'nvme-sanitize: it would also erase namespace 2',
    ],
    [
      'format of all namespaces, when there is no other',
      { fna: FNA.formatsAll, allocated: [1] },
      'nvme-format',
      undefined,
    ],
    [
      'discard, under FNA bit 0',
      { fna: FNA.formatsAll },
      'discard',
      'nvme-format: it would also erase namespace 2',
    ],
    [
      'discard, under FNA bit 1',
      { fna: FNA.erasesAll, allocated: [1, 3, 4] },
      'discard',
      'nvme-format: it would also erase namespaces 3, 4',
    ],
    [
      'discard, for the sake of a detached namespace',
      { fna: FNA.erasesAll, attached: [1] },
      'discard',
      'nvme-format: it would also erase namespace 2',
    ],
    [
      'discard, when another controller may have namespaces',
      { fna: FNA.erasesAll, cmic: 2, oacs: 2, allocated: [1] },
      'discard',
      expect.stringContaining('does not say whether it has others'),
    ],
    [
      'discard, when the drive has no erase',
      { oacs: 0 },
      'discard',
      expect.stringContaining('no NVMe or ATA erase'),
    ],
  ])('the choice is %s', async (_, features, method, weakerBecause) => {
    expect(await planOf(features)).toEqual({ method, weakerBecause });
  });

  test("a partition is never given the drive's own erase", async () => {
    const withoutVolume = (text) => text.replace(/^.*holders.*\n/m, '');
    const sda1 = (options) => open('sda1', mockAta(), { options, rewrite: withoutVolume });
    expect((await sda1()).device.purgePlan.method).toBe('discard');
    await expect(sda1({ purgeMethod: 'ata-secure-erase' })).rejects.toThrow('Refusing to purge /dev/sda1');
  });

  test.each([
    ['nvme-format', { fna: FNA.formatsAll }, 'it would also erase namespace 2. It can use discard.'],
    ['nvme-sanitize', { sanicap: 3 }, 'it would also erase namespace 2. It can use nvme-format, discard.'],
    ['ata-secure-erase', {}, 'it does not have that method'],
  ])('--purge-method %s is refused, not weakened', async (purgeMethod, features, reason) => {
    await expect(planOf(features, { purgeMethod })).rejects.toThrow(reason);
  });

  test('a drive that answers with another serial than sysfs gives is refused', async () => {
    await expect(planOf({ serial: 'RIG4' })).rejects.toThrow(
      'the drive calls itself RIG4, and the kernel calls it RIG1',
    );
  });

  test('an SSD that cannot be purged is refused, and a hard disk is noted', async () => {
    const changes = { [`${BLOCK}/sda/queue/discard_max_bytes`]: '0' };
    const sda = (options) => open('sda', mockAta({ supported: false }), { changes, options });
    await expect(sda()).rejects.toThrow('To test it as it is, use --no-purge.');
    expect((await sda({ targetType: 'hdd' })).device.warnings[0].detail).toContain('cannot be purged');
  });

  test.each([
    ['serial', 'device/serial', 'RIG9', 'is no longer the same drive'],
    ['namespace id', 'nsid', '2', 'is no longer the same drive'],
    ['size', 'size', '2048', 'has changed size from 128 MiB to 1 MiB'],
    ['sector size', 'queue/logical_block_size', '4096', 'has changed sector size from 512 to 4096'],
  ])('a new %s stops the next erase', async (_, attribute, value, reason) => {
    const mock = mockNvme();
    const { device, change } = await acquired('nvme0n1', mock);
    await device.purge(signal);
    change({ [`${BLOCK}/nvme0n1/${attribute}`]: value });
    await expect(device.purge(signal)).rejects.toThrow(reason);
    expect(mock.sent).toHaveLength(1);
  });

  test.each([
    ['swapped for its like', { [`${BLOCK}/nvme0n1/diskseq`]: '9' }, 'removed or replaced since it was shown'],
    [
      'mounted',
      { '/proc/self/mountinfo': '30 1 259:1 / /mnt rw - ext4 /dev/nvme0n1 rw' },
      'is mounted at /mnt',
    ],
  ])('a drive that is %s while the user confirms is refused', async (_, changes, reason) => {
    const { device, change } = await open('nvme0n1', mockNvme());
    change(changes);
    await expect(device.acquire()).rejects.toThrow(reason);
  });

  test('a namespace that is added during the run stops an erase that would reach it', async () => {
    const mock = mockNvme({ sanicap: 2, allocated: [1] });
    const { device } = await acquired('nvme0n1', mock);
    mock.drive.allocated = [1, 2];
    await expect(device.purge(signal)).rejects.toThrow('it would also erase namespace 2');
    expect(mock.sent).toEqual([]);
  });

  test('a failed format is no fault that --keep-going passes over, and nothing weaker is tried', async () => {
    const mock = mockNvme({ formatStatus: 1 });
    const error = await (await acquired('nvme0n1', mock)).device.purge(signal).catch((thrown) => thrown);
    expect(error.message).toContain('by nvme-format failed: nvme format failed: NVMe status: Invalid Format');
    expect(error).not.toBeInstanceOf(IoFault);
  });

  test('a format that changes the sector format fails', async () => {
    const mock = mockNvme({ flbas: 1, onCommand: () => (mock.drive.flbas = 0) });
    await expect((await acquired('nvme0n1', mock)).device.purge(signal)).rejects.toThrow(
      'changed the sector format',
    );
  });

  test('a SATA drive gets a password, an erase, and is left without the password', async () => {
    const mock = mockAta();
    expect(await (await acquired('sda', mock)).device.purge(signal)).toMatchObject({
      method: 'ata-secure-erase',
    });
    expect([mock.sent, mock.drive.password]).toEqual([['set-pass', 'erase'], undefined]);
  });

  test('a frozen drive is discarded with the reason, or refused if its own erase was asked for', async () => {
    const sda = (options) => open('sda', mockAta({ frozen: true }), { options });
    expect((await sda()).device.purgePlan).toEqual({
      method: 'discard',
      weakerBecause: expect.stringContaining('the drive is frozen'),
    });
    await expect(sda({ purgeMethod: 'ata-secure-erase' })).rejects.toThrow(
      'the drive is frozen (suspend and wake',
    );
  });

  test('the password that a power cut left is cleared first', async () => {
    const mock = mockAta({ password: 'drivescore', locked: true });
    await (await acquired('sda', mock)).device.purge(signal);
    expect(mock.sent).toEqual(['unlock', 'disable', 'set-pass', 'erase']);
  });

  test.each([
    ["another's password", { password: 'theirs' }, 'an ATA password that is not ours', 'theirs'],
    ['a failed erase', { fails: 'erase' }, 'hdparm erase failed', undefined],
    ['an erase that did nothing', { ignores: 'erase' }, 'it did not erase itself', undefined],
  ])('%s fails the purge, and leaves no password of ours', async (_, features, reason, password) => {
    const mock = mockAta(features);
    await expect((await acquired('sda', mock)).device.purge(signal)).rejects.toThrow(reason);
    expect(mock.drive.password).toBe(password);
  });
});
