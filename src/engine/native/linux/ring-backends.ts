// The two backends on io_uring: through the block layer, and past it.
import { messageOf } from '../../../model/errors.js';
import type { BackendTraits } from '../platform.js';
import { IoUring } from './io-uring.js';
import { kernelIsAtLeast } from './libc.js';
import { Ring } from './ring.js';
import { namespaceAt, whyNotPolled } from './sysfs.js';

function probe(): string | undefined {
  try {
    new Ring(1, { wide: false, polled: false }).close();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export const ioUring: BackendTraits = {
  name: 'io_uring',
  synchronous: false,
  queuesBufferedIo: true,
  // An older kernel would ignore the write stream without a word.
  get placementMechanisms() {
    return [
      ...(kernelIsAtLeast('6.16') ? (['write-stream'] as const) : []),
      ...(kernelIsAtLeast('5.19') ? (['nvme-fdp', 'nvme-streams'] as const) : []),
      'write-hint' as const,
    ];
  },
  // On a block device, punching a hole writes zeros. A true discard came to io_uring in 6.12.
  canTrim: (kind) => kind === 'file' || kernelIsAtLeast('6.12'),
  hasNoOp: true,
  whyNotPolled,
  probe,
  create: (setup) => new IoUring(setup),
};

export const nvme: BackendTraits = {
  name: 'nvme',
  synchronous: false,
  queuesBufferedIo: true,
  placementMechanisms: ['nvme-fdp', 'nvme-streams'],
  canTrim: () => true,
  whyNotPolled: (path) =>
    kernelIsAtLeast('6.1') ? whyNotPolled(path) : 'polled NVMe commands need Linux 6.1',
  namespaceAt,
  probe: () => (kernelIsAtLeast('5.19') ? probe() : 'it needs Linux 5.19 or later'),
  create: (setup) => new IoUring(setup),
};
