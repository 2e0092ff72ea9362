import { execa } from 'execa';
import { packagePath } from '../../src/system/package.js';

/** Runs the built command line as a user would. It does not throw: assert on `exitCode`. */
export function drivescore(args, options = {}) {
  return execa(process.execPath, [packagePath('bin/drivescore.js'), ...args], {
    reject: false,
    stdin: 'ignore',
    ...options,
  });
}
