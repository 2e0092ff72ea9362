// For scripts that run in the guest. What they saw is left in seen.json.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const FLAGS = ['--yes', '--no-precondition', '--no-collect-power'];
export const seen = {};

export const shell = (script) => execFileSync('bash', ['-ec', script], { encoding: 'utf8' }).trim();
export const nvmeDisk = (serial, id) => shell(`nvme_disk ${serial} ${id}`);
export const sataDisk = (serial) => shell(`sata_disk ${serial}`);

/** The command line's own entry point, but in this process: under emulation, loading it takes half a minute. */
export async function drivescore(name, args, onProgress) {
  const outcome = (seen[name] = { stdout: '', stderr: '' });
  for (const stream of ['stdout', 'stderr']) {
    process[stream].write = (text) => {
      outcome[stream] += text;
      onProgress?.(text);
      return true;
    };
  }
  process.argv.splice(2, Infinity, ...args);
  process.exitCode = 0;
  await import(`../../../dist/src/cli/main.js?${name}`);
  outcome.exitCode = process.exitCode;
  delete process.stdout.write;
  delete process.stderr.write;
  process.exitCode = 0;
}

export const run = (name, recipe, disk, flags = [], onProgress) =>
  drivescore(name, ['run', recipe, '--target', disk, '--test-id', name, ...FLAGS, ...flags], onProgress);

process.on('exit', () => writeFileSync('seen.json', JSON.stringify(seen)));
