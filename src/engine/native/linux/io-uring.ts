import { store64, Structure } from '../../../system/ffi.js';
import { READ, TRIM, WRITE } from '../../requests/request-source.js';
import type { Backend, BackendSetup, Memory, Request } from '../backend.js';
import { batchGrowthOf, batchLimitOf } from './batch-limit.js';
import { PUNCH_HOLE } from './files.js';
import { kernelIsAtLeast, libc } from './libc.js';
import { NVME_STATUS_BASE, NVME_URING_CMD_IO, NvmeCommands } from './nvme-passthrough.js';
import { Ring } from './ring.js';

// struct io_uring_sqe and io_uring_cqe, in 32-bit words. The first word is the opcode, with the flags above it.
const SQE = {
  opcode: 0,
  fd: 1,
  offset: 2,
  commandOp: 2,
  address: 4,
  length: 6,
  operationFlags: 7,
  userData: 8,
  bufferIndex: 10,
  writeStream: 11,
  address3: 12,
  command: 12,
} as const;
const CQE = { userData: 0, result: 2 } as const;

const OP = {
  nothing: 0,
  fsync: 3,
  readFixed: 4,
  writeFixed: 5,
  fallocate: 17,
  read: 22,
  write: 23,
  command: 46,
} as const;
const REGISTER = { buffers: 0, unregisterBuffers: 1, files: 2, unregisterFiles: 3, maxWorkers: 19 } as const;
const FIXED_FILE = 1 << 8;
const ASYNC = 1 << 12;
const COMMAND_FIXED_BUFFER = 1;
const FSYNC_DATASYNC = 1;
const BLOCK_URING_CMD_DISCARD = 0x1200;
const RLIMIT_MEMLOCK = 8;

/** How one lane's requests are written. */
interface Route {
  fd: number;
  block: boolean;
  writeStream: number;
  nvme: NvmeCommands | undefined;
}

/** Rings count against the memlock limit too, so buffers that took all of it would leave other threads without one. */
function mayLock(memories: readonly Memory[], threads: number): boolean {
  const limit = new BigUint64Array(2);
  libc().getrlimit(RLIMIT_MEMLOCK, limit);
  const bytes = memories.reduce((sum, { words }) => sum + words.byteLength, 0);
  return process.geteuid?.() === 0 || bytes * threads <= Number(limit[0]) / 2;
}

export class IoUring implements Backend {
  readonly features: string[];
  private readonly ring: Ring;
  private readonly requests: readonly Request[];
  private readonly routes: Route[];
  private readonly addresses: Float64Array;
  private readonly fileFlag: number;
  private readonly fixedBuffers: boolean;
  private readonly fixedCommandBuffers: boolean;
  /** With its flags. That of a write follows it. */
  private readonly readOpcode: number;
  private readonly costless: boolean;
  private readonly polled: boolean;
  private readonly batchLimit: number;
  private readonly batchGrowth: number;
  /** Whether any entry has held more than a plain read or write sets. */
  private soiled = false;
  private inFlight = 0;

  constructor(setup: BackendSetup) {
    const { requests, files, memories, threads, polled, costless } = setup;
    const nvme = files.map((file) => file.namespace && new NvmeCommands(file, requests.length));
    this.ring = new Ring(requests.length, { wide: nvme.some(Boolean), polled });
    this.polled = polled;
    this.costless = costless;
    this.requests = requests;
    this.batchLimit = batchLimitOf(setup);
    this.batchGrowth = batchGrowthOf(setup);
    this.addresses = Float64Array.from(memories, ({ address }) => address);
    this.fixedBuffers = mayLock(memories, threads) && this.registerBuffers(memories);
    this.fixedCommandBuffers = this.fixedBuffers && kernelIsAtLeast('6.1');
    const fixedFiles = this.register(
      REGISTER.files,
      files.map(({ handle }) => handle),
    );
    this.fileFlag = fixedFiles ? FIXED_FILE : 0;
    this.readOpcode = (costless ? OP.nothing : this.fixedBuffers ? OP.readFixed : OP.read) | this.fileFlag;
    // What must block (trims, flushes, some filesystems) runs on kernel workers, by default only four for each CPU.
    this.register(REGISTER.maxWorkers, [requests.length, 0]);
    this.routes = files.map(({ handle, region, placement }, lane) => ({
      fd: fixedFiles ? lane : handle,
      block: region.kind === 'block',
      writeStream:
        placement?.route.mechanism === 'write-stream' ? placement.route.streamIds[placement.tag - 1]! : 0,
      nvme: nvme[lane],
    }));
    this.features = [
      ...this.ring.features,
      ...(this.fixedBuffers ? ['registered-buffers'] : []),
      ...(fixedFiles ? ['registered-files'] : []),
      ...(polled ? ['polled'] : []),
    ];
  }

  private register(opcode: number, values: readonly number[]): boolean {
    const list = new Structure(values.length * 4);
    list.words.set(values);
    return this.ring.register(opcode, list, values.length);
  }

  private registerBuffers(memories: readonly Memory[]): boolean {
    const vectors = new Structure(memories.length * 16);
    for (const [index, { address, words }] of memories.entries()) {
      store64(vectors.words, index * 4, address);
      store64(vectors.words, index * 4 + 2, words.byteLength);
    }
    return this.ring.register(REGISTER.buffers, vectors, memories.length);
  }

  queue(request: Request): void {
    const at = this.ring.nextSubmission();
    const sqes = this.ring.sqes;
    const route = this.routes[request.lane]!;
    const { operation } = request;
    this.inFlight++;
    if (operation > WRITE || route.nvme !== undefined) return this.queueCommand(request, route, at);
    sqes[at + SQE.opcode] = this.readOpcode + operation;
    sqes[at + SQE.fd] = route.fd;
    store64(sqes, at + SQE.offset, request.offsetBytes);
    store64(sqes, at + SQE.address, this.addresses[request.memory]! + request.memoryOffsetBytes);
    sqes[at + SQE.length] = request.lengthBytes;
    sqes[at + SQE.userData] = request.index;
    sqes[at + SQE.bufferIndex] = this.fixedBuffers ? request.memory : 0;
    sqes[at + SQE.writeStream] = operation === READ ? 0 : route.writeStream;
    if (!this.soiled) return;
    sqes[at + SQE.operationFlags] = 0;
    sqes[at + SQE.address3] = 0;
    sqes[at + SQE.address3 + 1] = 0;
  }

  /** Everything but a plain read or write. */
  private queueCommand(request: Request, route: Route, at: number): void {
    const { sqes, sqeWords } = this.ring;
    this.soiled = true;
    for (let word = 0; word < sqeWords; word++) sqes[at + word] = 0;
    let opcode: number = OP.command;
    if (route.nvme !== undefined) {
      sqes[at + SQE.commandOp] = NVME_URING_CMD_IO;
      route.nvme.write(request, this.addresses, sqes, at + SQE.command);
      if (this.fixedCommandBuffers && request.operation <= WRITE) {
        sqes[at + SQE.operationFlags] = COMMAND_FIXED_BUFFER;
        sqes[at + SQE.bufferIndex] = request.memory;
      }
    } else if (request.operation !== TRIM) {
      opcode = OP.fsync;
      sqes[at + SQE.operationFlags] = FSYNC_DATASYNC;
    } else if (route.block) {
      // Straight to a kernel worker, with a copy of the entry. Some kernels retry a discard that met a full queue
      // from its place in the ring, which by then holds another request.
      opcode |= ASYNC;
      sqes[at + SQE.commandOp] = BLOCK_URING_CMD_DISCARD;
      store64(sqes, at + SQE.address, request.offsetBytes);
      store64(sqes, at + SQE.address3, request.lengthBytes);
    } else {
      opcode = OP.fallocate;
      store64(sqes, at + SQE.offset, request.offsetBytes);
      store64(sqes, at + SQE.address, request.lengthBytes);
      sqes[at + SQE.length] = PUNCH_HOLE;
    }
    sqes[at + SQE.opcode] = opcode | this.fileFlag;
    sqes[at + SQE.fd] = route.fd;
    sqes[at + SQE.userData] = request.index;
  }

  exchange(waitNs: number): void {
    const { ring, polled } = this;
    if (polled && this.inFlight === 0 && waitNs > 0) ring.sleep(waitNs);
    ring.submitBatches(this.batchLimit, this.batchGrowth);
    ring.enter(polled ? 0 : waitNs);
  }

  reap(): Request | undefined {
    const at = this.ring.nextCompletion();
    if (at < 0) return undefined;
    this.inFlight--;
    const words = this.ring.words;
    const request = this.requests[words[at + CQE.userData]!]!;
    const result = words[at + CQE.result]!;
    const { operation, lengthBytes } = request;
    const givesBytes = operation <= WRITE && this.routes[request.lane]!.nvme === undefined && !this.costless;
    // Worked out for every I/O, so that the first command to succeed is not a path that V8 has never seen.
    const commandResult = result === 0 ? lengthBytes : -(NVME_STATUS_BASE + result);
    request.result = result < 0 || givesBytes ? result : commandResult;
    return request;
  }

  close(idle: boolean): void {
    // The kernel tears a ring down in the background, too late for an unmount or for the next test's memlock.
    if (idle) {
      this.ring.register(REGISTER.unregisterBuffers, undefined, 0);
      this.ring.register(REGISTER.unregisterFiles, undefined, 0);
    }
    this.ring.close();
  }
}
