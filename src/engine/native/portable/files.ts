import { closeSync, fstatSync, fsyncSync } from 'node:fs';
import { InputError } from '../../../model/errors.js';
import { GIB, MIB, roundDown } from '../../../model/units.js';
import { koffi } from '../../../system/ffi.js';
import type { OpenFile } from '../backend.js';
import type { OpenRequest } from '../platform.js';
import { openDescriptor } from './descriptors.js';
import { describeErrno, posix } from './posix.js';

const F_RDAHEAD = 45;
const F_NOCACHE = 48;
const PROT_READ = 1;
const MAP_SHARED = 1;
const MS_INVALIDATE = 2;

/** Invalidating a mapping is the one way that macOS has to drop a part of a file from its cache. */
export function evict({ handle, region }: OpenFile): void {
  fsyncSync(handle);
  const endBytes = region.offsetBytes + region.lengthBytes;
  for (let at = roundDown(region.offsetBytes, MIB); at < endBytes; at += GIB) {
    const bytes = Math.min(GIB, endBytes - at);
    const address = posix().mmap(0, bytes, PROT_READ, MAP_SHARED, handle, at);
    if (address === -1) return;
    posix().msync(address, bytes, MS_INVALIDATE);
    posix().munmap(address, bytes);
  }
}

export function open(request: OpenRequest): OpenFile {
  const handle = openDescriptor(request);
  const file: OpenFile = {
    handle,
    region: request.region,
    writeThrough: request.writeThrough,
    sizeBytes: () => fstatSync(handle).size,
    dropCached: () => evict(file),
    close: () => closeSync(handle),
  };
  if (request.invalidate) evict(file);
  return file;
}

/** macOS has no O_DIRECT. */
export function openOnApple(request: OpenRequest): OpenFile {
  // Apple's processors take variadic arguments on the stack, so it must be declared as it is.
  const fcntl = koffi().load(null).func('int fcntl(int, int, ...)');
  const file = open({ ...request, direct: false });
  if (request.random) fcntl(file.handle, F_RDAHEAD, 'int', 0);
  if (!request.direct) return file;
  if (fcntl(file.handle, F_NOCACHE, 'int', 1) === -1) {
    const reason = describeErrno();
    file.close();
    throw new InputError(
      `Cannot turn off caching for ${request.region.path}: ${reason}. Choose a target on another filesystem, or set direct: false.`,
    );
  }
  // F_NOCACHE keeps new pages out of the cache, but still reads those that are in it.
  evict(file);
  return file;
}
