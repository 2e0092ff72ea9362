// fio's iolog, versions 2 and 3. See "Trace file format" in fio's HOWTO.
import { InputError } from '../../src/model/errors.js';
import type { IoOperation } from '../../src/model/workload/io-record.js';
import { MAX_TRACED_BYTES, TraceEvent } from '../../src/model/workload/trace-event.js';

const HEADER = /^\s*fio version (\d+) iolog\s*$/im;
/** A name may hold spaces, so the action is found from the right. */
const LINE = {
  2: /^()(\S(?:.*?\S)??)\s+([A-Za-z_]+)(?:\s+(\d+)\s+(\d+))?$/,
  3: /^(\d{1,15})\s+(\S(?:.*?\S)??)\s+([A-Za-z_]+)(?:\s+(\d+)\s+(\d+))?$/,
};
const FORM = { 2: 'FILE ACTION OFFSET LENGTH', 3: 'TIME FILE ACTION OFFSET LENGTH' };
const FILE_ACTIONS = ['add', 'open', 'close', 'unlink'];
const OPERATIONS = new Map<string, IoOperation>([
  ['read', 'read'],
  ['write', 'write'],
  ['trim', 'trim'],
  ['sync', 'flush'],
  ['datasync', 'flush'],
  ['sync_file_range', 'flush'],
]);

export function iologVersion(head: string): number | undefined {
  const version = HEADER.exec(head)?.[1];
  return version === undefined ? undefined : Number(version);
}

/** Gives a parser that takes the file's lines in order, and adds each I/O to `events`. */
export function createIologParser(): (line: string, events: TraceEvent[]) => void {
  let version: 2 | 3 | undefined;
  let timeNs = 0;
  let startNs = 0;

  function parseOtherLine(line: string): void {
    const stated = iologVersion(line);
    if (stated === undefined)
      throw new InputError(
        version ? `expected ${FORM[version]}.` : 'an iolog begins with "fio version 3 iolog".',
      );
    if (stated !== 2 && stated !== 3) throw new InputError('only versions 2 and 3 of the iolog can be read.');
    // fio appends to a log that exists, so a second header begins a later run.
    [version, startNs] = [stated, timeNs];
  }

  return (untrimmed, events) => {
    const line = untrimmed.trim();
    const match = version && !/ iolog$/i.test(line) ? LINE[version].exec(line) : null;
    if (!match) return line === '' || line.startsWith('#') ? undefined : parseOtherLine(line);
    const action = match[3]!.toLowerCase();
    const operation = OPERATIONS.get(action);
    const [offsetBytes, lengthBytes] = [Number(match[4]), Number(match[5])];
    if (version === 3) timeNs = startNs + Number(match[1]) * 1000;
    if (!operation && action !== 'wait') {
      if (FILE_ACTIONS.includes(action)) return;
      throw new InputError(`"${action.slice(0, 30)}" is not an action. Expected read, write, trim or sync.`);
    }
    if (!Number.isSafeInteger(offsetBytes + lengthBytes) || lengthBytes > MAX_TRACED_BYTES)
      throw new InputError(`expected ${FORM[version!]}, with a length under 4 GiB.`);
    if (!operation) timeNs += version === 2 ? offsetBytes * 1000 : 0;
    else if (operation === 'flush') events.push(new TraceEvent(timeNs, operation, 0, 0, match[2]!));
    else if (lengthBytes > 0)
      events.push(new TraceEvent(timeNs, operation, offsetBytes, lengthBytes, match[2]!));
  };
}
