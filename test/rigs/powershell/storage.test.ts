// The shipped script under real PowerShell, with the Storage module's cmdlets mocked.
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { askStorage } from '../../../src/device/windows/powershell.js';
import { packagePath } from '../../../src/system/package.js';
import { newerPrograms } from '../../support/needs.js';

const programs = newerPrograms('powershell');
const disk = { Number: 3, UniqueId: 'eui.1', SerialNumber: 'S1', Size: 15.36e12 };

async function ask(request, env = {}) {
  const did = [];
  const run = async (_, args) => {
    const mock = packagePath('test/rigs/powershell/mock-storage.ps1');
    const ended = await execa(join(programs, 'pwsh'), ['-NoProfile', '-File', mock, ...args.slice(-2)], {
      env: {
        DOTNET_ROOT: join(programs, '../lib/dotnet'),
        DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: '1',
        POWERSHELL_TELEMETRY_OPTOUT: '1',
        POWERSHELL_UPDATECHECK: 'Off',
        ...env,
      },
    });
    did.push(...Array.from(ended.stdout.matchAll(/^did (.*)/gm), ([, text]) => text));
    return ended;
  };
  return { answer: await askStorage(run, request).catch((error) => error.message), did };
}

describe.skipIf(!programs)('storage.ps1', () => {
  test('lists one disk as a list, with its text and size whole', async () => {
    expect((await ask({ action: 'list' })).answer).toMatchObject({
      disks: [{ ...disk, FriendlyName: 'Acme é' }],
      partitions: [{ AccessPaths: ['E:\\'] }],
      pageFiles: [],
    });
  });

  test.each([
    [{ action: 'clean', disk }, { PARTITION_STYLE: '2' }, ['clear'], null],
    [{ action: 'partition', disk, sizeBytes: 15e12 }, {}, ['initialize', 'partition 15000000000000'], 2],
    [
      { action: 'format', disk, partition: 2, label: '$(exit)' },
      { READ_ONLY_LOOKS: '3' },
      ['format $(exit)'],
      null,
    ],
    [{ action: 'unmount', disk, partition: 2, path: 'E:\\' }, {}, ['unmount E:\\'], null],
    [{ action: 'attach', path: 'a.vhd', readOnly: true }, {}, ['attach ReadOnly'], 7],
  ])('carries out %j', async (request, env, did, answer) => {
    expect(await ask(request, env)).toEqual({ answer, did });
  });

  test.each([
    [
      { action: 'clean', disk: { ...disk, SerialNumber: 's1' } },
      { PARTITION_STYLE: '2' },
      'no longer the same drive',
    ],
    [{ action: 'clean', disk }, { PARTITION_STYLE: '2', IS_SYSTEM: '1' }, 'now has IsSystem set'],
    [
      { action: 'format', disk, partition: 2, label: '' },
      { READ_ONLY_LOOKS: '999' },
      'did not become writable',
    ],
  ])('changes nothing for %j', async (request, env, reason) => {
    expect(await ask(request, env)).toEqual({ answer: expect.stringContaining(reason), did: [] });
  });
});
