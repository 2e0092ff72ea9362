import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Device } from '../device/device.js';
import { InputError } from '../model/errors.js';
import type { DeviceIdentity } from '../model/results/results.js';
import type { RunSettings } from '../runner/options.js';
import { fileNamePart } from '../store/file-names.js';
import { alreadyExists } from '../store/run-writer.js';
import { describeFileError } from '../system/file-errors.js';

function localTimestamp(): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '-');
}

/** `<results>/<test id>`, which must not exist. The default id is the drive's model and the time. */
export function newRunDirectory(
  { results, testId, testIdPrefix }: RunSettings,
  { model, kind }: DeviceIdentity,
): string {
  const id = [testIdPrefix, testId ?? `${fileNamePart(model ?? kind)}_${localTimestamp()}`]
    .filter(Boolean)
    .join('-');
  let directory = resolve(results, id);
  for (let copy = 2; existsSync(directory); copy++) {
    if (testId !== undefined) throw alreadyExists(directory);
    directory = resolve(results, `${id}_${copy}`);
  }
  return directory;
}

function checkWritable(directory: string): void {
  let existing = directory;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) {
    throw new InputError(`Cannot write to ${directory}: ${existing} is a file. Name a directory.`);
  }
  try {
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw new InputError(describeFileError('write to', existing, error));
  }
}

/** Results, and the files that the run needs, must be out of the run's own reach. */
export function checkPlaces(device: Device, outputs: readonly string[], inputs: readonly string[]): void {
  for (const path of [...outputs, ...inputs]) {
    if (!device.endangers(path)) continue;
    const advice = outputs.includes(path)
      ? 'Put the results on another drive, with --results'
      : 'Move it elsewhere';
    throw new InputError(`${path} is on the target, which the run overwrites. ${advice}.`);
  }
  for (const directory of outputs) checkWritable(directory);
}
