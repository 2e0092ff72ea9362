import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { anonymize } from '../../../src/cli/diagnostics/anonymize.js';
import { drivescore } from '../../support/cli.js';
import { SMALL_SIM, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

test('a run is gathered without its serial, host or paths, and still gives its figures', async () => {
  const cwd = scratchDirectory();
  const recipe = writeRecipe("await test({ ...w, description: 'unit phlj-9123 on rack7' });", cwd);
  const flags = ['--target', SMALL_SIM, '--no-precondition', '--test-id', 'PHLJ9123'];
  await drivescore(['run', recipe, ...flags], { cwd });
  const runFile = join(cwd, 'results/PHLJ9123/run.json');
  const record = JSON.parse(readFileSync(runFile, 'utf8'));
  Object.assign(record.device, { serial: 'PHLJ_9123', model: 'Acme 9000' });
  record.host.name = 'rack7.lab.example';
  writeFileSync(runFile, JSON.stringify(record));

  expect((await drivescore(['diagnostics', 'results'], { cwd })).stdout).toBe('drivescore-diagnostics.zip');
  const files = Object.entries(unzipSync(readFileSync(join(cwd, 'drivescore-diagnostics.zip'))));
  const everything = files.map(([name, bytes]) => name + strFromU8(bytes)).join();
  expect(everything).toContain('Acme 9000');
  expect(everything).not.toMatch(/phlj|rack7|lab\.example/i);
  expect(everything).not.toContain(cwd);

  for (const [name, bytes] of files) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), bytes);
  }
  await drivescore(['report', 'run-1', 'results/PHLJ9123', '-o', 'both.json'], { cwd });
  const rows = JSON.parse(readFileSync(join(cwd, 'both.json'), 'utf8'))['Raw Data'];
  expect(rows.map((row) => row['IOPS Total'] > 0 && row['IOPS Total'])).toEqual([
    rows[0]['IOPS Total'],
    rows[0]['IOPS Total'],
  ]);
});

test("a drive's own identifiers go, also where a message repeats them", () => {
  const disk = {
    'id-ctrl': { sn: 'S64HNE0T512345  ', mn: 'Acme', subnqn: 'nqn.1994-11.com.acme:S64HNE0T512345' },
    smartctl: { wwn: { naa: 5, id: 123456789 } },
    note: '/dev/nvme0n1 is /dev/disk/by-id/nvme-eui.01 or S64HNE0T512345',
  };
  expect(anonymize({ disk }, 'host').disk).toEqual({
    'id-ctrl': { sn: '[hidden]', mn: 'Acme', subnqn: '[hidden]' },
    smartctl: { wwn: { naa: 0, id: 0 } },
    note: '/dev/nvme0n1 is [path] or [hidden]',
  });
});

test('an input that is no run is refused', async () => {
  const { exitCode, stderr } = await drivescore(['diagnostics', 'nowhere'], { cwd: scratchDirectory() });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('nowhere is neither a run')]);
});
