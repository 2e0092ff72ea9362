import type { Argv, CommandModule } from 'yargs';
import { FILESYSTEMS } from '../../device/device.js';

type Handlers = typeof import('./handler.js');

const handlers = (): Promise<Handlers> => import('./handler.js');

const withImage = (
  parser: Argv,
  describe = 'The image file, or the disk that it is attached as',
): Argv<{ image: string }> => parser.positional('image', { type: 'string', demandOption: true, describe });

const size = {
  type: 'string',
  demandOption: true,
  requiresArg: true,
  describe: "The disk's size, such as 2G",
} as const;
const yes = { type: 'boolean', default: false, describe: 'Go ahead even if the image is not blank' } as const;
const experimental = { type: 'boolean', default: false, describe: 'Allow it on Windows' } as const;

export const command: CommandModule = {
  command: 'vdisk',
  describe: 'Make and attach disk images, to rehearse a destructive run without a spare drive',
  builder: (parser) =>
    parser
      .command(
        'create <image>',
        'Make an empty raw or fixed VHD image',
        (create) =>
          withImage(create, 'The file to make')
            .option('size', size)
            .option('format', {
              choices: ['raw', 'vhd'] as const,
              describe: 'Default: vhd if the name ends in .vhd',
            })
            .example('$0 vdisk create disk.vhd --size 2G', 'Make a fixed VHD'),
        async (options) => (await handlers()).create(options),
      )
      .command(
        'info <image>',
        'Show its format, size and geometry, and where it is attached',
        (info) =>
          withImage(info)
            .option('json', { type: 'boolean', default: false, describe: 'Print JSON' })
            .example('$0 vdisk info disk.vhd', "Check a VHD's footer"),
        async (options) => (await handlers()).info(options),
      )
      .command(
        'attach <image>',
        "Attach it as a disk, and print that disk's path",
        (attach) =>
          withImage(attach, 'The image file')
            .option('sector-size', {
              choices: [512, 4096],
              default: 512,
              describe: "The disk's sector, in bytes",
            })
            .option('read-only', { type: 'boolean', default: false, describe: 'Let nothing write to it' })
            .option('experimental', experimental)
            .example('$0 vdisk attach disk.vhd --sector-size 4096', 'Rehearse on a 4Kn disk'),
        async (options) => (await handlers()).attach(options),
      )
      .command(
        'detach <image>',
        'Detach it, unless it is in use',
        (detach) =>
          withImage(detach)
            .option('experimental', experimental)
            .example('$0 vdisk detach disk.vhd', 'Detach by file'),
        async (options) => (await handlers()).detach(options),
      )
      .command(
        'init <image>',
        'Give it a GPT with one partition',
        (init) =>
          withImage(init)
            .option('yes', yes)
            .option('experimental', experimental)
            .example('$0 vdisk init disk.vhd', 'Partition a new image'),
        async (options) => (await handlers()).init(options),
      )
      .command(
        'format <image>',
        'Put a filesystem on each partition, or on the whole disk if it has none',
        (format) =>
          withImage(format)
            .option('filesystem', {
              choices: FILESYSTEMS,
              describe: 'Default: ext4 on Linux, ntfs on Windows',
            })
            .option('label', { type: 'string', requiresArg: true, describe: "The volume's name" })
            .option('yes', yes)
            .option('experimental', experimental)
            .example('$0 vdisk format disk.vhd --filesystem xfs --label data', 'Make an xfs volume'),
        async (options) => (await handlers()).format(options),
      )
      .command(
        'expand <image>',
        'Make it larger, keeping its data',
        (expand) =>
          withImage(expand, 'The image file')
            .option('size', size)
            .example('$0 vdisk expand disk.vhd --size 4G', 'Grow it to 4 GiB'),
        async (options) => (await handlers()).expand(options),
      )
      .demandCommand(1, 'Say what to do: create, info, attach, detach, init, format or expand.')
      .example('$0 vdisk create disk.img --size 2G', 'Make an image')
      .example('$0 vdisk attach disk.img', 'Get a disk to give to --target'),
  handler: () => undefined,
};
