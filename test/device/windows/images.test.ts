import { expect, test } from 'vitest';
import { imageSupport } from '../../../src/device/windows/images.js';
import { askStorage } from '../../../src/device/windows/powershell.js';
import { MIB } from '../../../src/model/units.js';
import { disk, partition, SCRIPT, windowsMachine } from '../../support/windows-machine.js';

const DISK_1 = '\\\\.\\PHYSICALDRIVE1';
const PLAIN = { sectorBytes: 512, readOnly: false };
const vhd = (path) => ({ path, format: 'vhd' });

test('attaches, partitions, formats and detaches an image, and its name and label stay text', async () => {
  const machine = windowsMachine();
  const images = imageSupport(machine);
  const [path, label] = ["D:\\Zoë’s $(disks); 'a' `b` [1].vhd", '$env:x "é"'];
  expect(await images.attach(vhd(path), PLAIN)).toBe(DISK_1);
  expect(await images.attachments({ path: path.toUpperCase() })).toEqual([DISK_1]);
  expect(await images.imageOf('1')).toBe(path);
  await expect(images.format(DISK_1, {})).rejects.toThrow('Run "drivescore vdisk init" first');
  expect(await images.initialize(DISK_1)).toBe(`${DISK_1} partition 2`);
  expect(machine.disks[1].partitions[1].Size).toBe(892 * MIB);
  await images.format(DISK_1, { label });
  expect(await images.volumes(DISK_1)).toEqual([{ path: `${DISK_1} partition 2`, holds: `NTFS "${label}"` }]);
  await images.detach(DISK_1);
  expect(machine.changes).toEqual([`attach ${path}`, 'partition 1', 'format 1', `detach ${path}`]);

  const fixedParts = new Set(machine.commands.map((command) => command.slice(0, -1).join(' ')));
  expect([...fixedParts]).toEqual([expect.stringMatching(/powershell\.exe .* -File .*storage\.ps1$/)]);
  for (const command of machine.commands) expect(command.at(-1)).toMatch(/^[A-Za-z0-9+/]+=*$/);
});

test('the script is ASCII, which Windows PowerShell reads in any code page, and evaluates no text', () => {
  expect(SCRIPT).not.toMatch(/[^\n -~]|Invoke-Expression|\biex\b|ScriptBlock|ExpandString/i);
});

test('touches no disk that is not an image, and no image that is in use', async () => {
  const mounted = disk(2, { ImagePath: 'D:\\a.vhd', partitions: [partition({ mounts: ['F:\\'] })] });
  const machine = windowsMachine(disk(1), mounted);
  const images = imageSupport(machine);
  for (const action of ['initialize', 'format', 'detach']) {
    await expect(images[action]('1', {})).rejects.toThrow('it is not an attached image');
    await expect(images[action]('2', {})).rejects.toThrow('is mounted at F:\\');
  }
  await expect(images.attach({ path: 'D:\\a.img', format: 'raw' }, PLAIN)).rejects.toThrow('ends in .vhd');
  await expect(images.attach(vhd('D:\\b.vhd'), { sectorBytes: 4096 })).rejects.toThrow('512-byte sectors');
  expect(machine.changes).toEqual([]);
});

test.for([
  [{ stdout: '', stderr: '' }, 'there was no answer'],
  [{ stdout: '', stderr: 'running scripts is disabled on this system.\r\n' }, 'scripts is disabled'],
  [{ stdout: `answer ${btoa('{"result":')}`, stderr: '' }, 'may be run here'],
  [{ stdout: `WARNING: slow\r\nanswer ${btoa('{"error":"Access denied"}')}\r\n` }, 'to list: Access denied'],
])('PowerShell that answers %j is a failure', async ([output, reason]) => {
  await expect(askStorage(async () => output, { action: 'list' })).rejects.toThrow(reason);
});
