import { setImmediate } from 'node:timers/promises';
import { GIB } from '../../model/units.js';
import { runTool } from '../../system/tool.js';
import { readDriveFacts } from '../../system/windows/drive-facts.js';
import { ACCESS, control, openHandle } from '../../system/windows/handles.js';
import { TrimInput } from '../../system/windows/trim.js';
import { win32 } from '../../system/windows/win32.js';
import type { Host } from './host.js';
import { diskPath } from './names.js';
import { isAdministrator } from './security.js';

const ERROR_ALREADY_EXISTS = 183;

/** This computer. */
export const machine: Host = {
  run: runTool,
  isAdministrator,
  factsOf: (disk) => readDriveFacts(diskPath(disk)),
  tryLock(disk) {
    // The name lives as long as a handle to it does, in any session.
    const handle = win32().CreateMutexW(null, 0, `Global\\drivescore-disk-${disk}`);
    const taken = win32().GetLastError() === ERROR_ALREADY_EXISTS;
    if (handle !== 0 && taken) win32().CloseHandle(handle);
    return handle === 0 || taken ? undefined : { release: () => void win32().CloseHandle(handle) };
  },
  // Node 20 puts a backslash after \\.\PHYSICALDRIVE2, and then cannot open it.
  fileOf: (disk) => `\\\\?\\GLOBALROOT\\Device\\Harddisk${disk}\\Partition0`,
  async discard(disk, sizeBytes, check, signal) {
    const handle = openHandle(diskPath(disk), ACCESS.write);
    try {
      await check();
      const trim = new TrimInput('block');
      // In steps, so that an interrupt is heard.
      for (let offsetBytes = 0; offsetBytes < sizeBytes; offsetBytes += GIB) {
        signal.throwIfAborted();
        trim.aim({ offsetBytes, lengthBytes: Math.min(GIB, sizeBytes - offsetBytes) });
        control(handle, trim.code, trim.words);
        await setImmediate();
      }
    } finally {
      win32().CloseHandle(handle);
    }
  },
};
