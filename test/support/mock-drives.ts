// Stand-ins for nvme-cli and hdparm, each in front of a drive with the given features. Offsets and bits are those of
// libnvme's types.h and the kernel's ata.h. `sent` lists the commands that change the drive.
import { RunError } from '../../src/model/errors.js';

export const toolOutput = (output = '', exitCode = 0) => ({
  exitCode,
  stdout: output.toString(),
  stdoutBytes: Buffer.from(output),
  stderr: '',
});

/** `fields` maps an offset to a 32-bit value, or to a Buffer. */
export function page(bytes, fields = {}) {
  const buffer = Buffer.alloc(bytes);
  for (const [offset, value] of Object.entries(fields)) {
    if (Buffer.isBuffer(value)) value.copy(buffer, Number(offset));
    else buffer.writeUInt32LE(value, Number(offset));
  }
  return buffer;
}

export function mockNvme(features = {}) {
  const drive = {
    ...{ serial: 'RIG1', oacs: 0b1010, fna: 0, sanicap: 0, cmic: 0, ctratt: 0, maxNamespaces: 32 },
    ...{ allocated: [1, 2], flbas: 0, dps: 0, metadataBytes: 0, formatStatus: 0 },
    /** [progress, status] at each poll. The last one stays. */
    sanitizeLog: [[0xffff, 0]],
    pages: {},
    ...features,
  };
  const list = (ids) => page(4096, Object.fromEntries(ids.map((id, index) => [index * 4, id])));
  const identify = {
    0x00: () =>
      page(4096, { 26: Buffer.of(drive.flbas), 29: Buffer.of(drive.dps), 128: drive.metadataBytes }),
    0x01: () =>
      page(4096, {
        ...{ 4: Buffer.from(drive.serial.padEnd(20)), 76: drive.cmic, 96: drive.ctratt, 256: drive.oacs },
        ...{ 328: drive.sanicap, 516: drive.maxNamespaces, 524: drive.fna },
      }),
    0x02: () => list(drive.attached ?? drive.allocated),
    0x10: () => list(drive.allocated),
  };
  const sent = [];
  async function run(tool, args) {
    if (tool !== 'nvme') return toolOutput();
    const number = (flag) => Number(args.find((arg) => arg.startsWith(`--${flag}=`)).split('=')[1]);
    if (!args[0].endsWith('-passthru')) {
      sent.push(args);
      drive.onCommand?.(args);
      return toolOutput(drive.formatStatus ? 'NVMe status: Invalid Format' : '', drive.formatStatus);
    }
    if (number('opcode') === 0x06) return toolOutput(identify[number('cdw10')]());
    if (number('opcode') === 0x02 && (number('cdw10') & 0xff) === 0x81) {
      const [progress, status] =
        drive.sanitizeLog.length > 1 ? drive.sanitizeLog.shift() : drive.sanitizeLog[0];
      return toolOutput(page(512, { 0: progress + status * 0x10000 }));
    }
    const answer = drive.pages[number('opcode')]?.(number('cdw11'));
    if (!answer) throw new RunError('NVMe status: Invalid Command Opcode.');
    return toolOutput(answer);
  }
  return { drive, run, sent };
}

export function mockAta(features = {}) {
  const drive = {
    serial: 'RIG2',
    supported: true,
    password: undefined,
    locked: false,
    frozen: false,
    ...features,
  };
  const sent = [];
  function identify() {
    const bits = [drive.supported, drive.password, drive.locked, drive.frozen];
    const security = bits.reduce((word, set, index) => word | (set ? 1 << index : 0), 0);
    // hdparm prints each word high byte first, eight to a line.
    const words = page(512, { 20: Buffer.from(drive.serial.padEnd(20)), 256: Buffer.of(0, security) });
    return `\n/dev/sda:\n${words.toString('hex').replace(/.{32}/g, (line) => `${line.match(/.{4}/g).join(' ')}\n`)}`;
  }
  async function run(tool, args) {
    if (tool !== 'hdparm') return toolOutput();
    if (args[0] === '--Istdout') return toolOutput(identify());
    const [verb, password] = [args[2].replace('--security-', ''), args[3]];
    sent.push(verb);
    const refused =
      drive.frozen || drive.fails === verb || (verb !== 'set-pass' && password !== drive.password);
    if (refused) throw new RunError(`hdparm ${verb} failed with status 5.`);
    if (verb === 'unlock') drive.locked = false;
    else if (drive.ignores !== verb) drive.password = verb === 'set-pass' ? password : undefined;
    return toolOutput();
  }
  return { drive, run, sent };
}
