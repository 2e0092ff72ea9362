import { store64, Structure } from '../ffi.js';

// Both inputs of winioctl.h are a header, here in 32-bit words, and then a range: a 64-bit offset and length.
const KINDS = {
  // FSCTL_FILE_LEVEL_TRIM, with a FILE_LEVEL_TRIM: no key, one range.
  file: { code: 0x9_8208, header: [0, 1] },
  // IOCTL_STORAGE_MANAGE_DATA_SET_ATTRIBUTES, with a DEVICE_MANAGE_DATA_SET_ATTRIBUTES: its size, the action Trim,
  // the flag TRIM_NOT_FS_ALLOCATED, no parameters, the range's position and size, and padding.
  block: { code: 0x2d_9404, header: [28, 1, 0x8000_0000, 0, 0, 32, 16, 0] },
};
const RANGE_BYTES = 16;

/** The control code and input that trim one range. Windows copies the input at the call, so one serves many I/Os. */
export class TrimInput extends Structure {
  readonly code: number;
  readonly bytes: number;
  private readonly rangeIndex: number;

  constructor(kind: keyof typeof KINDS) {
    const { code, header } = KINDS[kind];
    super(header.length * 4 + RANGE_BYTES);
    this.words.set(header);
    this.code = code;
    this.bytes = this.words.byteLength;
    this.rangeIndex = header.length;
  }

  aim(range: { offsetBytes: number; lengthBytes: number }): void {
    store64(this.words, this.rangeIndex, range.offsetBytes);
    store64(this.words, this.rangeIndex + 2, range.lengthBytes);
  }
}
