import { closeSync, fsyncSync, openSync, readdirSync, readFileSync, readlinkSync, writeSync } from 'node:fs';
import { createNativeEngine } from '../../../src/engine/native/engine.js';
import { guardedFile, randomWrites, startLoad } from '../../support/generator-loads.js';
import { isLinux } from '../../support/needs.js';

export const BACKENDS = ['io_uring', 'aio', 'sync'];

/** Containers often forbid io_uring. */
export function hasBackend(backend) {
  try {
    return isLinux && Boolean(createNativeEngine({ backend }));
  } catch {
    return false;
  }
}

/** A file on the disk, with a region for each of the `streams`: random 4 KiB writes, but for its settings. */
export function fileFor(streams, options = {}) {
  const file = guardedFile(streams.map(randomWrites), options);
  overwrite(file.path, 0, Buffer.alloc(0));
  return file;
}

export function overwrite(path, offset, bytes) {
  const fd = openSync(path, 'r+');
  writeSync(fd, bytes, 0, bytes.length, offset);
  fsyncSync(fd);
  closeSync(fd);
}

export const start = (file, options = {}) => startLoad(createNativeEngine, file, options);

/** For streams that end by themselves. */
export async function runToEnd(file, options = {}) {
  const load = await start(file, options);
  const measurement = await load.measure({ seconds: Infinity });
  await load.stop();
  return measurement;
}

/** Makes the job record its I/Os into the array returned. */
export function recordingOf(job) {
  const records = [];
  job.record = (batch) => batch.forEach((record) => records.push(record));
  return records;
}

export const procField = (path, name) =>
  new RegExp(`^${name}:\\s*(.*)`, 'm').exec(readFileSync(path, 'utf8'))[1];

export function descriptorsOf(path) {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`) === path;
    } catch {
      return false;
    }
  });
}
