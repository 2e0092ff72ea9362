import { availableParallelism, release, type } from 'node:os';
import { currentPlatform } from '../../engine/native/current-platform.js';
import { messageOf } from '../../model/errors.js';
import { packageVersion } from '../../system/package.js';
import { findTool } from '../../system/tool.js';

export interface Check {
  group: 'backend' | 'privileges' | 'tool';
  name: string;
  ok: boolean;
  /** What was found or, when it is not ok, what that costs and what to do. */
  detail: string;
}

export interface Diagnosis {
  system: string;
  checks: Check[];
}

interface OptionalTool {
  programs: string[];
  /** What cannot be done without it. */
  gives: string;
  install: string;
  /** Default: every system. */
  on?: NodeJS.Platform[];
  /** The environment variable that may name the executable. */
  variable?: string;
}

const onLinux = (programs: string[], gives: string, install: string): OptionalTool => ({
  programs,
  gives,
  install,
  on: ['linux'],
});

const TOOLS: OptionalTool[] = [
  onLinux(['nvme'], 'NVMe format, sanitize, write counters or placement', 'nvme-cli'),
  onLinux(['hdparm'], 'ATA secure erase', 'hdparm'),
  { programs: ['smartctl'], gives: 'write amplification for SATA and SAS', install: 'smartmontools' },
  onLinux(['partx', 'blkid', 'losetup', 'mount', 'umount'], 'whole disks or vdisk', 'util-linux and mount'),
  onLinux(['sfdisk'], 'filesystem on a whole disk, only --raw-disk', 'fdisk'),
  onLinux(['mkfs.ext4'], '--filesystem ext4, the default', 'e2fsprogs'),
  onLinux(['mkfs.xfs'], '--filesystem xfs', 'xfsprogs'),
  onLinux(['ipmitool'], 'system power, unless hwmon has an ACPI meter', 'ipmitool'),
  { programs: ['powershell'], gives: 'whole disks or vdisk', install: 'Windows PowerShell', on: ['win32'] },
  { programs: ['perl'], gives: "StorScore's .rcp recipes", install: 'Perl' },
  { programs: ['fio'], gives: '--io-generator fio', install: 'fio', variable: 'DRIVESCORE_FIO' },
  {
    programs: ['diskspd'],
    gives: '--io-generator diskspd',
    install: "Microsoft's DiskSpd",
    on: ['win32'],
    variable: 'DRIVESCORE_DISKSPD',
  },
  {
    programs: ['ansible-playbook', 'ssh'],
    gives: 'fleet',
    install: 'ansible-core and an SSH client',
    on: ['linux', 'darwin'],
  },
];

function checkTool({ programs, gives, install, variable }: OptionalTool): Check {
  const paths = programs.map((program) => findTool((variable && process.env[variable]) || program));
  const missing = programs.find((_, index) => paths[index] === undefined);
  return missing === undefined
    ? { group: 'tool', name: programs[0]!, ok: true, detail: paths[0]! }
    : { group: 'tool', name: missing, ok: false, detail: `No ${gives}. Install ${install}.` };
}

function checkBackends(): Check[] {
  let backends;
  try {
    ({ backends } = currentPlatform());
  } catch (error) {
    return [{ group: 'backend', name: 'native', ok: false, detail: messageOf(error) }];
  }
  const obstacles = backends.map((backend) => backend.probe());
  const best = obstacles.indexOf(undefined);
  return backends.map(({ name, namespaceAt }, index) => {
    const obstacle = obstacles[index];
    const cost = index < best ? ` Runs use ${backends[best]!.name}, which takes more CPU for each I/O.` : '';
    const role =
      index === best
        ? 'Runs use this.'
        : `Available with --io-backend${namespaceAt ? ', on a whole NVMe namespace' : ''}.`;
    return { group: 'backend', name, ok: !obstacle, detail: obstacle ? `${obstacle}.${cost}` : role };
  });
}

async function checkPrivileges(): Promise<Check> {
  const windows = process.platform === 'win32';
  if (!windows && process.platform !== 'linux') {
    const detail =
      'No whole disks, purge or drive counters on this system; directories, files and the simulator work.';
    return { group: 'privileges', name: 'disks', ok: false, detail };
  }
  const ok = windows
    ? (await import('../../device/windows/security.js')).isAdministrator()
    : process.geteuid?.() === 0;
  const remedy = windows ? 'Use an elevated prompt' : 'Use sudo';
  return {
    group: 'privileges',
    name: windows ? 'administrator' : 'root',
    ok,
    detail: ok
      ? 'Every kind of target can be tested.'
      : `No whole disks, purge or drive counters; directories, files and the simulator work. ${remedy}.`,
  };
}

/** What this machine offers, and what each missing thing costs. It opens no drive. */
export async function diagnose(): Promise<Diagnosis> {
  const tools = TOOLS.filter(({ on }) => on?.includes(process.platform) ?? true);
  return {
    system: `drivescore ${packageVersion()}, Node ${process.version}, ${type()} ${release()} ${process.arch}, ${availableParallelism()} CPUs`,
    checks: [...checkBackends(), await checkPrivileges(), ...tools.map(checkTool)],
  };
}
