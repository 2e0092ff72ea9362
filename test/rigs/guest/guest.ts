// A QEMU guest with emulated NVMe and SATA drives. It sees the host's files read-only, so it runs the same Node,
// the same tools and the same build as the host, and has no network.
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../../src/system/package.js';
import { hasTools, isLinux } from '../../support/needs.js';
import { fetchKernel, stageBootFiles } from './kernel.js';
import { fetchQemu, fetchUdev } from './packages.js';

export const hasGuest =
  isLinux && process.arch === 'x64' && hasTools('qemu-system-x86_64', 'apt-get', 'dpkg');

export interface GuestDrive {
  bus: 'nvme' | 'sata';
  /** NVMe drives with one serial are namespaces of one controller, numbered from 1 in the order given. */
  serial: string;
  sizeBytes: number;
  sectorBytes?: number;
  /** The image's name in the directory. It is created empty unless it exists. */
  image?: string;
  /** More of QEMU's options for an NVMe drive's devices, such as `ocp=on`, `fdp=on` and `ms=64,mset=1`. */
  options?: { subsystem?: string; controller?: string; namespace?: string };
}

export interface GuestOptions {
  /** Writable, at the same path on both sides, and the script's working directory. */
  directory: string;
  /** Bash, under `set -euo pipefail`, with the functions of prelude.sh and $REPOSITORY. */
  script: string;
  drives?: GuestDrive[];
  /** Kernel modules beyond the drives' own, such as ext4, xfs, loop or dm_mod. */
  modules?: string[];
  /** Added to the kernel's command line. `nvme.poll_queues=1` reaches that module. */
  kernelArguments?: string[];
  /** Default `stable`, which is Linux 6.12. */
  kernel?: 'stable' | 'newest';
  /** Lets the script call `start_udev`. */
  udev?: boolean;
  /** Default 2. One is emulated faster, above all on a busy host. */
  cores?: number;
  timeoutSeconds?: number;
}

// ext4 and xfs ask for their checksum by name, and do not list it as a dependency.
const BASE_MODULES = ['virtio_pci', '9pnet_virtio', '9p', 'crc32c_generic'];
const BUS_MODULES = { nvme: ['nvme'], sata: ['ahci', 'sd_mod', 'sg'] };

const optionValue = (text) => text.replaceAll(',', ',,');
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

const joined = (...options) => options.filter(Boolean).join(',');

function controllerDevices(serial, { subsystem, controller }) {
  return [
    ...(subsystem ? [`nvme-subsys,id=s${serial},nqn=${serial},${subsystem}`] : []),
    joined(`nvme,id=c${serial},serial=${serial}`, subsystem && `subsys=s${serial}`, controller),
  ];
}

function driveArguments(directory, drives) {
  return drives.flatMap(({ bus, serial, sizeBytes, sectorBytes = 512, image, options = {} }, index) => {
    const path = join(directory, image ?? `drive-${index}.img`);
    writeFileSync(path, '', { flag: 'a' });
    truncateSync(path, sizeBytes);
    const earlier = drives.slice(0, index).filter((other) => other.bus === bus);
    const namespaceId = earlier.filter((other) => other.serial === serial).length + 1;
    const sectors = `logical_block_size=${sectorBytes},physical_block_size=${sectorBytes}`;
    const devices =
      bus === 'sata'
        ? [`ide-hd,bus=ide.${earlier.length},drive=d${index},serial=${serial},rotation_rate=1`]
        : [
            ...(namespaceId === 1 ? controllerDevices(serial, options) : []),
            joined(
              `nvme-ns,bus=c${serial},drive=d${index},nsid=${namespaceId},${sectors}`,
              options.namespace,
            ),
          ];
    return [
      ...['-drive', `id=d${index},file=${optionValue(path)},if=none,format=raw,discard=unmap,cache=unsafe`],
      ...devices.flatMap((device) => ['-device', device]),
    ];
  });
}

async function writeInitramfs(own, kernel, { directory, drives = [], modules = [] }) {
  const root = join(own, 'initramfs');
  mkdirSync(root, { recursive: true });
  const wanted = [...BASE_MODULES, ...drives.flatMap(({ bus }) => BUS_MODULES[bus]), ...modules];
  writeFileSync(join(root, 'modules'), (await stageBootFiles(root, kernel, wanted)).join('\n'));
  writeFileSync(join(root, 'share'), directory);
  writeFileSync(join(root, 'drives'), String(drives.length));
  cpSync(packagePath('test/rigs/guest/init.sh'), join(root, 'init'));
  chmodSync(join(root, 'init'), 0o755);
  const path = join(own, 'initramfs.cpio');
  await execa(join(root, 'busybox'), ['cpio', '-o', '-H', 'newc', '-F', path], {
    cwd: root,
    input: readdirSync(root).join('\n'),
  });
  return path;
}

/** Boots, runs the script as root and powers off. `output` is its stdout and stderr; its files stay in `directory`. */
export async function runInGuest(options: GuestOptions) {
  const { directory, script, drives = [], cores = 2, timeoutSeconds = 400, kernelArguments = [] } = options;
  const [kernel, { program, firmware }] = await Promise.all([
    fetchKernel(options.kernel ?? 'stable'),
    fetchQemu(),
  ]);
  const own = join(directory, '.guest');
  const initramfs = await writeInitramfs(own, kernel, options);
  const lines = [
    readFileSync(packagePath('test/rigs/guest/prelude.sh'), 'utf8'),
    `export REPOSITORY=${quoted(packagePath())}`,
    `export PATH=${quoted(dirname(process.execPath))}:/usr/sbin:/usr/bin:/sbin:/bin`,
    ...(options.udev ? [`export UDEV=${quoted(await fetchUdev())}`] : []),
    `cd ${quoted(directory)}`,
    script,
  ];
  writeFileSync(join(own, 'main.sh'), lines.join('\n'));
  writeFileSync(join(own, 'status'), '');
  const qemu = await execa(
    program,
    [
      ...firmware,
      // With the features of `-cpu max` to emulate, Node takes three times as long.
      ...`-machine q35 -accel tcg,thread=multi -cpu Nehalem -smp ${cores} -m 2G -nodefaults`.split(' '),
      ...'-nic none -display none -serial stdio -no-reboot'.split(' '),
      ...['-kernel', join(kernel, 'vmlinuz'), '-initrd', initramfs],
      ...['-append', ['console=ttyS0 quiet panic=-1 mitigations=off', ...kernelArguments].join(' ')],
      ...['-virtfs', 'local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap'],
      ...['-virtfs', `local,path=${optionValue(directory)},mount_tag=scratch,security_model=none`],
      ...driveArguments(directory, drives),
    ],
    { stdin: 'ignore', all: true, reject: false, timeout: timeoutSeconds * 1000 },
  );
  const read = (name) => (existsSync(join(own, name)) ? readFileSync(join(own, name), 'utf8') : '');
  if (read('status') === '') {
    throw new Error(`The guest ${qemu.timedOut ? 'timed out' : 'died'}.\n${qemu.all}\n${read('output')}`);
  }
  return { exitCode: Number(read('status')), output: read('output'), console: qemu.all };
}
