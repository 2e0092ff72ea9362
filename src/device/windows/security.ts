import { bindCalls, type NativeCall } from '../../system/ffi.js';
import { using } from '../../system/windows/handles.js';
import { win32 } from '../../system/windows/win32.js';

const ADVAPI32 = {
  OpenProcessToken: 'intptr_t uint32 void*',
  GetTokenInformation: 'intptr_t int void* uint32 void*',
  LookupPrivilegeValueW: 'void* str16 void*',
  AdjustTokenPrivileges: 'intptr_t int void* uint32 void* void*',
  ConvertStringSecurityDescriptorToSecurityDescriptorW: 'str16 uint32 void* void*',
  SetKernelObjectSecurity: 'intptr_t uint32 uint64',
};

export const WRITE_DAC = 0x4_0000;
const CURRENT_PROCESS = -1;
const TOKEN_QUERY_AND_ADJUST = 0x28;
const TOKEN_ELEVATION = 20;
const SE_PRIVILEGE_ENABLED = 2;
const DACL_SECURITY_INFORMATION = 4;
/** Inherits nothing, and gives full access to the owner, administrators and the system. */
const PRIVATE_SDDL = 'D:P(A;;FA;;;OW)(A;;FA;;;BA)(A;;FA;;;SY)';

let bound: Record<keyof typeof ADVAPI32, NativeCall> | undefined;
const advapi = (): NonNullable<typeof bound> => (bound ??= bindCalls('advapi32.dll', ADVAPI32));

function withToken(use: (token: number) => boolean): boolean {
  const token = new BigInt64Array(1);
  const opened = advapi().OpenProcessToken(CURRENT_PROCESS, TOKEN_QUERY_AND_ADJUST, token);
  return opened !== 0 && using(Number(token[0]), use);
}

export function isAdministrator(): boolean {
  return withToken((token) => {
    const elevated = new Uint32Array(1);
    advapi().GetTokenInformation(token, TOKEN_ELEVATION, elevated, elevated.byteLength, new Uint32Array(1));
    return elevated[0] !== 0;
  });
}

export function enablePrivilege(name: string): boolean {
  return withToken((token) => {
    // TOKEN_PRIVILEGES: a count, the privilege's 64-bit id, and its state.
    const privileges = Uint32Array.of(1, 0, 0, SE_PRIVILEGE_ENABLED);
    if (!advapi().LookupPrivilegeValueW(null, name, privileges.subarray(1))) return false;
    // It succeeds also when the user lacks the privilege, and then leaves an error code.
    return (
      advapi().AdjustTokenPrivileges(token, 0, privileges, 0, null, null) !== 0 && !win32().GetLastError()
    );
  });
}

/** The handle must have been opened with WRITE_DAC. */
export function keepPrivate(handle: number): boolean {
  const descriptor = new BigUint64Array(1);
  if (!advapi().ConvertStringSecurityDescriptorToSecurityDescriptorW(PRIVATE_SDDL, 1, descriptor, null))
    return false;
  const done = advapi().SetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, descriptor[0]!);
  win32().LocalFree(descriptor[0]!);
  return done !== 0;
}
