// Our files in programs that are not ours.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { chartedCohort, drive, measured, report, savedFile } from '../../support/cohorts.js';
import { hasTools } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';

/** A version manager's Python does not see the system's packages. */
const python = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import openpyxl']).status === 0,
);
const AWKWARD = ['=1+1', '12E5', '<script>\u0007'];

function libreOffice(format, path) {
  const profile = `-env:UserInstallation=${pathToFileURL(scratchDirectory())}`;
  return execa('soffice', [profile, '--headless', '--convert-to', format, '--outdir', dirname(path), path]);
}

test.skipIf(!python)('openpyxl reads the same values as the JSON, and finds the charts', async () => {
  const dated = drive('Dated', [measured('depth 1', {}, { startedAt: '2024-02-29T23:59:58.000Z' })]);
  const limitsFile = savedFile('limits.yaml', 'depth 1: { IOPS Total: { min: 6000 } }');
  const { paths, tables } = await report([...chartedCohort(AWKWARD), dated], {
    formats: ['xlsx'],
    limitsFile,
  });
  const { stdout } = await execa(python, [
    fileURLToPath(new URL('read-workbook.py', import.meta.url)),
    paths.xlsx,
  ]);
  const { sheets, charts, formulas } = JSON.parse(stdout);
  for (const name of ['Raw Data', 'Final Scores', 'Score Details', 'Limits'])
    expect(sheets[name], name).toEqual(tables[name]);
  expect([charts, formulas]).toEqual([9, 0]);
});

test.skipIf(!hasTools('soffice', 'pdftotext'))(
  'LibreOffice opens the workbook and draws its charts',
  async () => {
    const { paths } = await report(chartedCohort(AWKWARD), { formats: ['xlsx'] });
    await libreOffice(
      'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}',
      paths.xlsx,
    );
    const pages = (await execa('pdftotext', ['-raw', paths.xlsx.replace(/xlsx$/, 'pdf'), '-'])).stdout.split(
      '\f',
    );
    expect(pages[0]).toMatch(/^=1\+1 is the best of 3 drives/);
    // No cell holds these: they are axis titles, and a tick that LibreOffice chose from the values.
    for (const drawn of ['NAND / host writes', '35,000'])
      expect(pages.slice(0, 3).join(' ').replace(/\s+/g, ' ')).toContain(drawn);
  },
);

test.skipIf(!hasTools('soffice'))("LibreOffice takes the CSV's awkward names as text", async () => {
  const { paths } = await report(chartedCohort(AWKWARD), { formats: ['csv'] });
  await libreOffice('fods', paths.csv);
  const sheet = readFileSync(paths.csv.replace(/csv$/, 'fods'), 'utf8');
  expect(sheet).not.toMatch(/table:formula|office:value="1200000"/);
  expect(sheet).toMatch(/value-type="string"[^>]*>\s*<text:p>&apos;12E5</);
});

test.skipIf(!hasTools('fio'))("exported logs have the fields and units of fio's own", async () => {
  const cwd = scratchDirectory();
  const logs = ['bw', 'iops', 'lat'];
  const job =
    '--name=job --ioengine=null --size=1g --rw=write --bs=8k --rate_iops=500 --runtime=3500ms --log_avg_msec=1000';
  await execa('fio', [...job.split(' '), ...logs.map((kind) => `--write_${kind}_log=real`)], { cwd });
  const load = { iops: 500, seconds: 3, blockSizeBytes: 8192, writePercentage: 100 };
  await report([drive('A', [measured('ours', load)])], { fioLogsDirectory: cwd });

  const secondLine = (path) => readFileSync(join(cwd, path), 'utf8').split('\n')[1].split(', ').map(Number);
  expect(readdirSync(join(cwd, '1-A'))).toEqual(logs.map((kind) => `0001-ours_${kind}.1.log`));
  for (const kind of ['bw', 'iops']) {
    const [real, ours] = [`real_${kind}.1.log`, `1-A/0001-ours_${kind}.1.log`].map(secondLine);
    expect(ours.slice(2)).toEqual(real.slice(2));
    // A busy machine delays fio; a wrong unit is off by 8 or more.
    for (const field of [0, 1]) expect(Math.abs(Math.log2(ours[field] / real[field]))).toBeLessThan(1);
  }
});
