/** The categories of <linux/blktrace_api.h>. */
export const BLK = { read: 1, write: 2, flush: 4, queue: 16, notify: 1024, discard: 8192, fua: 32_768 };

/** One `struct blk_io_trace`; a queue event of device 8,16 unless told otherwise. */
function blktraceRecord(fields, littleEndian = true) {
  const {
    timeNs = 0,
    sector = 0,
    bytes = 4096,
    categories = BLK.read,
    action = 1,
    minor = 16,
    cpu = 0,
    payload = '',
  } = fields;
  const view = new DataView(new ArrayBuffer(48));
  view.setUint32(0, 0x65617407, littleEndian);
  view.setUint32(4, fields.sequence ?? 1, littleEndian);
  view.setBigUint64(8, BigInt(timeNs), littleEndian);
  view.setBigUint64(16, BigInt(sector), littleEndian);
  view.setUint32(24, bytes, littleEndian);
  view.setUint32(28, (categories | BLK.queue) * 65_536 + action, littleEndian);
  view.setUint32(36, (8 << 20) + minor, littleEndian);
  view.setUint32(40, cpu, littleEndian);
  view.setUint16(46, payload.length, littleEndian);
  return Buffer.concat([Buffer.from(view.buffer), Buffer.from(payload)]);
}

export const blktraceFile = (records, littleEndian = true) =>
  Buffer.concat(records.map((fields) => blktraceRecord(fields, littleEndian)));

export const iolog = (...lines) => `fio version 3 iolog\n${lines.join('\n')}\n`;

/** `read 0 4096` for each I/O of an iolog's text, found without our parser. */
export const iosOfIolog = (text) => text.match(/(?<= )(read|write|trim) \d+ \d+$/gm);
