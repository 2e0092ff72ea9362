// Asks an NVMe drive about itself. Every command goes to the namespace's own block device, never to a controller
// device: /dev/nvme0 need not be the parent of /dev/nvme0n1. Offsets are those of libnvme's types.h.
import { RunError } from '../../../model/errors.js';
import type { ToolRunner } from '../../../system/tool.js';
import { paddedText } from './identify-text.js';

export interface Namespace {
  run: ToolRunner;
  path: string;
  id: number;
}

const IDENTIFY = 0x06;
const IDENTIFY_BYTES = 4096;
const CNS = { namespace: 0x00, controller: 0x01, activeList: 0x02, allocatedList: 0x10 };

const bit = (value: number, index: number): boolean => ((value >>> index) & 1) === 1;

/** Binary pages are the same in every nvme-cli release; its JSON and its command names are not. */
export async function readPage(
  { run, path, id }: Namespace,
  command: {
    queue?: 'admin' | 'io';
    opcode: number;
    namespaceId?: number;
    cdw10: number;
    cdw11?: number;
    bytes: number;
  },
): Promise<Buffer> {
  const { queue = 'admin', opcode, namespaceId = id, cdw10, cdw11 = 0, bytes } = command;
  const { stdoutBytes } = await run('nvme', [
    `${queue}-passthru`,
    path,
    `--opcode=${opcode}`,
    `--namespace-id=${namespaceId}`,
    `--cdw10=${cdw10}`,
    `--cdw11=${cdw11}`,
    `--data-len=${bytes}`,
    '--read',
    '--raw-binary',
  ]);
  if (stdoutBytes.length !== bytes) {
    throw new RunError(
      `nvme ${queue}-passthru gave ${stdoutBytes.length} bytes where ${bytes} were asked for.`,
    );
  }
  return Buffer.from(stdoutBytes);
}

const identify = (namespace: Namespace, cdw10: number, namespaceId = 0): Promise<Buffer> =>
  readPage(namespace, { opcode: IDENTIFY, namespaceId, cdw10, bytes: IDENTIFY_BYTES });

export interface Controller {
  serial?: string;
  firmware?: string;
  maxNamespaces: number;
  hasOtherControllers: boolean;
  can: Record<
    | 'format'
    | 'cryptoFormat'
    | 'manageNamespaces'
    | 'directives'
    | 'fdp'
    | 'sanitizeBlocks'
    | 'sanitizeCrypto',
    boolean
  >;
  /** FNA bits 0 and 1. */
  formatsAllNamespaces: boolean;
  erasesAllNamespaces: boolean;
}

export async function identifyController(namespace: Namespace): Promise<Controller> {
  const page = await identify(namespace, CNS.controller);
  const [oacs, sanicap, fna] = [page.readUInt16LE(256), page.readUInt32LE(328), page.readUInt8(524)];
  return {
    serial: paddedText(page.subarray(4, 24)),
    firmware: paddedText(page.subarray(64, 72)),
    maxNamespaces: page.readUInt32LE(516),
    hasOtherControllers: bit(page.readUInt8(76), 1),
    can: {
      format: bit(oacs, 1),
      cryptoFormat: bit(oacs, 1) && bit(fna, 2),
      manageNamespaces: bit(oacs, 3),
      directives: bit(oacs, 5),
      fdp: bit(page.readUInt32LE(96), 19),
      sanitizeCrypto: bit(sanicap, 0),
      sanitizeBlocks: bit(sanicap, 1),
    },
    formatsAllNamespaces: bit(fna, 0),
    erasesAllNamespaces: bit(fna, 1),
  };
}

/** How the namespace is formatted, by the names of `nvme format`'s flags. */
interface SectorFormat {
  flags: { lbaf: number; ms: number; pi: number; pil: number };
  sectors: number;
  sectorBytes: number;
  metadataBytes: number;
  /** A format without metadata, with this sector size if there is one. */
  plainIndex?: number;
}

export async function identifyFormat(namespace: Namespace): Promise<SectorFormat> {
  const page = await identify(namespace, CNS.namespace, namespace.id);
  const [flbas, dps] = [page.readUInt8(26), page.readUInt8(29)];
  // Bits 6:5 are the index's high bits; bit 4 between them is the metadata setting.
  const lbaf = (flbas & 0x0f) | ((flbas & 0x60) >> 1);
  const formatAt = (index: number): { index: number; sectorBytes: number; metadataBytes: number } => ({
    index,
    sectorBytes: 2 ** page.readUInt8(130 + index * 4),
    metadataBytes: page.readUInt16LE(128 + index * 4),
  });
  const { sectorBytes, metadataBytes } = formatAt(lbaf);
  const plain = Array.from({ length: page.readUInt8(25) + 1 }, (_, index) => formatAt(index)).filter(
    (format) => format.metadataBytes === 0 && format.sectorBytes >= 512,
  );
  return {
    flags: { lbaf, ms: Number(bit(flbas, 4)), pi: dps & 7, pil: Number(bit(dps, 3)) },
    sectors: Number(page.readBigUInt64LE(0)),
    sectorBytes,
    metadataBytes,
    plainIndex: (plain.find((format) => format.sectorBytes === sectorBytes) ?? plain[0])?.index,
  };
}

/** Attached here or not, since a detached one holds data too. Undefined when the drive cannot tell. */
export async function otherNamespaces(
  namespace: Namespace,
  controller: Controller,
): Promise<number[] | undefined> {
  if (controller.maxNamespaces === 1) return [];
  if (controller.hasOtherControllers && !controller.can.manageNamespaces) return undefined;
  const list = controller.can.manageNamespaces ? CNS.allocatedList : CNS.activeList;
  const page = await identify(namespace, list).catch(() => undefined);
  const ids = page && Array.from({ length: IDENTIFY_BYTES / 4 }, (_, index) => page.readUInt32LE(index * 4));
  return ids?.includes(namespace.id) ? ids.filter((id) => id !== 0 && id !== namespace.id) : undefined;
}
