// The memory of a whole `drivescore run` that replays a trace, at two lengths. docs/performance.md has the figures.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, release, tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../dist/src/system/package.js';
import { IologWriter } from '../dist/src/trace/iolog-writer.js';

const RECORD_COUNTS = [1e6, 1e7];
const LIMIT_MB = 300;
const BLOCKS = 4096;
/** Runs in the measured process. Its I/O threads are threads, so the peak includes them. */
const TELL_PEAK = `data:text/javascript,import { writeFileSync } from 'node:fs';
  process.on('exit', () => writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;
const RECIPE = `import { recipe } from 'drivescore';
export default recipe(({ replay }) =>
  replay({ description: 'replay', trace: 'trace.iolog', noStalls: true, enableWrites: true, direct: false }));
`;

const cwd = mkdtempSync(join(tmpdir(), 'drivescore-bench-'));
process.on('exit', () => rmSync(cwd, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

function writeTrace(count) {
  const writer = new IologWriter(join(cwd, 'trace.iolog'), 3);
  for (let index = 0; index < count; index++) {
    const operation = index % 100 === 0 ? 'write' : 'read';
    const offsetBytes = ((index * 2_654_435) % BLOCKS) * 4096;
    writer.add('disk', { timeNs: index * 10_000, operation, offsetBytes, lengthBytes: 4096 });
  }
  writer.finish();
}

async function replay(count) {
  writeTrace(count);
  // Compiling a recipe takes memory too. The comment keeps the second run from finding it in the cache.
  writeFileSync(join(cwd, 'replay.ts'), `${RECIPE}// ${count}\n`);
  const flags = ['--target', '.', '--size', String(BLOCKS * 4096), '--test-id', `n${count}`];
  const command = ['--import', TELL_PEAK, packagePath('bin/drivescore.js'), 'run', 'replay.ts', ...flags];
  await execa(process.execPath, command, { cwd, stdin: 'ignore' });
  const stored = readFileSync(join(cwd, 'results', `n${count}`, 'test-0001-replay.json'), 'utf8');
  const [{ read, write }] = JSON.parse(stored).streams;
  if (read.ios + write.ios !== count) throw new Error(`${read.ios + write.ios} of ${count} were replayed.`);
  return (Number(readFileSync(join(cwd, 'peak'), 'utf8')) * 1024) / 1e6;
}

console.log(`${cpus().length} x ${cpus()[0].model}, Linux ${release()}, Node ${process.version}`);
const peaks = [];
for (const count of RECORD_COUNTS) {
  peaks.push(await replay(count));
  console.log(`${count.toLocaleString('en-US')} records: peak ${peaks.at(-1).toFixed(0)} MB`);
}
console.log(`Ten times the records take ${(peaks[1] / peaks[0]).toFixed(2)} times the memory.`);
if (peaks[1] >= LIMIT_MB) {
  console.error(`That is over ${LIMIT_MB} MB.`);
  process.exitCode = 1;
}
