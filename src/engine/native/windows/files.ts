import { errorCodeOf } from '../../../model/errors.js';
import type { Region } from '../../../model/workload/region.js';
import { diskSizeBytes } from '../../../system/windows/drive-facts.js';
import { ACCESS, FILE_FLAG, openHandle, reopenHandle } from '../../../system/windows/handles.js';
import { lastError, win32 } from '../../../system/windows/win32.js';
import type { OpenFile } from '../backend.js';
import type { OpenRequest } from '../platform.js';

/** What `verify` keeps its blocks aligned to. */
const VERIFY_GRAIN_BYTES = 512;

class WindowsFile implements OpenFile {
  constructor(
    public handle: number,
    readonly region: Region,
    readonly writeThrough: boolean,
    private readonly standIn = false,
  ) {}

  sizeBytes(): number {
    if (this.standIn) return Infinity;
    if (this.region.kind === 'block') return diskSizeBytes(this.region.path) ?? 0;
    const size = new BigInt64Array(1);
    win32().GetFileSizeEx(this.handle, size);
    return Number(size[0]);
  }

  close(): void {
    win32().CloseHandle(this.handle);
  }
}

export function open(request: OpenRequest): OpenFile {
  const { region, access, direct, writeThrough, random } = request;
  const cacheHint = random ? FILE_FLAG.randomAccess : FILE_FLAG.sequentialScan;
  const flags =
    FILE_FLAG.overlapped +
    (direct ? FILE_FLAG.noBuffering : cacheHint) +
    (writeThrough ? FILE_FLAG.writeThrough : 0);
  try {
    // Windows drops a file from its cache when it is opened unbuffered, unless something else has it open buffered.
    if (request.invalidate) win32().CloseHandle(openHandle(region.path, ACCESS.read, FILE_FLAG.noBuffering));
    const handle = openHandle(region.path, access === 'read' ? ACCESS.read : ACCESS.write, flags);
    return new WindowsFile(handle, region, writeThrough);
  } catch (error) {
    if (access === 'write-if-allowed' && ['EACCES', 'EPERM', 'EROFS'].includes(errorCodeOf(error) ?? '')) {
      return open({ ...request, access: 'read' });
    }
    throw error;
  }
}

export function openStandIn({ region, writeThrough }: Pick<OpenFile, 'region' | 'writeThrough'>): OpenFile {
  return new WindowsFile(
    openHandle('\\\\.\\NUL', ACCESS.write, FILE_FLAG.overlapped),
    region,
    writeThrough,
    true,
  );
}

/** Windows cannot be told to drop a file that is open from its cache, so the handle is swapped for one that goes past it. */
export function evict(file: OpenFile): void {
  if (!win32().FlushFileBuffers(file.handle)) throw lastError();
  if (file.region.sectorBytes > VERIFY_GRAIN_BYTES) return;
  const unbuffered = reopenHandle(file.handle, ACCESS.read, FILE_FLAG.overlapped + FILE_FLAG.noBuffering);
  file.close();
  (file as WindowsFile).handle = unbuffered;
}
