import { IO_OPERATIONS } from '../../model/workload/io-record.js';
import { FLUSH } from './backend.js';

/** `A write at offset 4096 of /dev/sdb` */
export function describeIo(operation: number, offsetBytes: number, path: string): string {
  return `A ${IO_OPERATIONS[operation]}${operation === FLUSH ? '' : ` at offset ${offsetBytes}`} of ${path}`;
}
