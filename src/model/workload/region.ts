/** The bytes that one stream may touch. An engine never creates, grows or leaves a region. */
export interface Region {
  kind: 'file' | 'block';
  path: string;
  offsetBytes: number;
  lengthBytes: number;
  /** Direct I/O must be aligned to this. */
  sectorBytes: number;
}

/** How a stream's `placement` tag reaches the drive. Tags run from 1 to `tags`. */
export type PlacementRoute =
  | {
      mechanism: 'write-stream';
      tags: number;
      /** The kernel's stream that tag n is sent as, at index n - 1. */
      streamIds: number[];
    }
  | { mechanism: 'write-hint'; tags: number }
  | { mechanism: 'simulated'; tags: number }
  | {
      mechanism: 'nvme-fdp' | 'nvme-streams';
      tags: number;
      /** The generic character device, such as /dev/ng0n1. */
      passthroughPath: string;
      namespaceId: number;
      maxTransferBytes: number;
      /** The directive-specific id that tag n is sent as, at index n - 1. */
      directiveIds: number[];
    };

/** Divides `lengthBytes` into equal shares, each a multiple of `grainBytes`. */
export function shareBytes(lengthBytes: number, count: number, grainBytes: number): number {
  return Math.floor(lengthBytes / count / grainBytes) * grainBytes;
}
