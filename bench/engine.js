// The native engine against fio, and its garbage collections and memory over time. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, release, tmpdir } from 'node:os';
import { join } from 'node:path';
import yargs from 'yargs';
import { findTool } from '../dist/src/system/tool.js';
import { fillFile } from './engine-load.js';
import { compareWithFio } from './engine-ratios.js';
import { soak } from './engine-soak.js';

const options = yargs(process.argv.slice(2))
  .usage('npm run bench -- [options]')
  .options({
    only: { choices: ['ratios', 'soak'], describe: 'Run one part' },
    match: {
      type: 'string',
      default: '',
      describe: 'Run the cases whose name matches this regular expression',
    },
    pairs: { type: 'number', default: 16, describe: 'Runs of each side for one ratio' },
    seconds: { type: 'number', default: 1, describe: 'Length of one such run' },
    'soak-seconds': { type: 'number', default: 100, describe: 'Length of the soak' },
    directory: { type: 'string', default: tmpdir(), describe: 'Where the 1 GiB scratch file goes' },
  })
  .strict()
  .version(false)
  .parseSync();

if (options.only !== 'soak' && !findTool('fio')) {
  console.error('The ratios need fio. Install it, or pass --only soak.');
  process.exit(2);
}

const directory = mkdtempSync(join(options.directory, 'drivescore-bench-'));
process.on('exit', () => rmSync(directory, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

console.log(`${cpus().length} x ${cpus()[0].model}, Linux ${release()}, Node ${process.version}`);
const path = join(directory, 'target');
await fillFile(path);
const settings = { ...options, path, wanted: ({ name }) => new RegExp(options.match, 'i').test(name) };
const verdicts = [
  ...(options.only === 'soak' ? [] : await compareWithFio(settings)),
  ...(options.only === 'ratios' ? [] : await soak(settings)),
];
console.log(`\n${verdicts.filter(Boolean).length} of ${verdicts.length} targets met.`);
process.exitCode = verdicts.every(Boolean) ? 0 : 1;
