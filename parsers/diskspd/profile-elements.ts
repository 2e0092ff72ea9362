// Every element of a DiskSpd profile (diskspd.xsd, and what 2.3 adds), and what becomes of it.
import { InputError } from '../../src/model/errors.js';
import { didYouMean } from '../../src/model/text/suggest.js';
import type { XmlElement } from './xml-tree.js';

/** The elements that may stand in each. Those not listed as parents hold only text, or are not looked into. */
const CHILDREN: Record<string, string> = {
  Profile: 'TimeSpans Verbose VerboseStats Progress ExperimentFlags ResultFormat ETW PrecreateFiles',
  TimeSpans: 'TimeSpan',
  TimeSpan: `Targets Duration Warmup Cooldown RandSeed RandomWriteData ThreadCount RequestCount GroupAffinity Affinity
    DisableAffinity AffinityTraversal BufferSeparation CompletionRoutines MeasureLatency CalculateIopsStdDev
    IoBucketDuration`,
  Affinity: 'AffinityAssignment AffinityGroupAssignment',
  Targets: 'Target',
  Target: `Path BlockSize StrideSize InterlockedSequential BaseFileOffset SequentialScan RandomAccess TemporaryFile
    UseLargePages RequestCount Random RandomRatio Distribution DisableAllCache DisableLocalCache DisableOSCache
    WriteThrough MemoryMappedIo FlushType WriteBufferContent BurstSize ThinkTime Throughput ThreadsPerFile FileSize
    MaxFileSize WriteRatio ParallelAsyncIO ThreadStride IOPriority Weight ThreadTargets`,
  Distribution: 'Percent Absolute',
  Percent: 'Range',
  WriteBufferContent: 'Pattern RandomDataSource',
  RandomDataSource: 'SizeInBytes FilePath',
};
const LISTS = ['TimeSpans', 'Targets', 'Affinity', 'Percent'];

/** When set, these make a workload that no stream can express. */
const REFUSED: Record<string, string> = {
  ThreadCount: 'shares a pool of threads among the targets. Give each target <ThreadsPerFile> instead',
  ThreadTargets: 'shares a pool of threads among the targets. Give each target <ThreadsPerFile> instead',
  MemoryMappedIo: 'asks for memory-mapped I/O. Remove it',
  ParallelAsyncIO: 'sends every request in flight to the same offset. Remove it',
  ThreadStride:
    "starts each thread at its own offset, where a stream's threads share one. Make a target of each thread",
  Absolute: 'gives ranges in bytes. Give them as <Percent>',
};

/** When set, these are left out, and the user is told. */
const NOTED: Record<string, string> = {
  Path: '--target decides where I/O goes, and each stream gets its own share of it',
  FileSize: 'each stream gets an equal share of the target; <MaxFileSize> narrows it',
  Cooldown: 'I/O ends with the measurement',
  SequentialScan: 'no cache hint is given',
  RandomAccess: 'no cache hint is given',
  TemporaryFile: 'no cache hint is given',
  UseLargePages: 'buffers are in ordinary pages',
  CompletionRoutines: 'the generator decides how I/O completes',
  IOPriority: 'I/O has normal priority',
  RandSeed: "offsets come from the run's own seed",
  ExperimentFlags: "DiskSpd's experiments are off",
  ETW: 'no events are traced',
  FilePath: "written data is generated, at the test's compressibility",
};

function isSet(name: string, { text, children }: XmlElement): boolean {
  return children.length > 0 || !(name === 'IOPriority' ? /^3$/ : /^(0+|false|)$/i).test(text);
}

/** Refuses what is unknown, repeated or impossible, and gives a note for each element that is left out. */
export function checkElements(parent: XmlElement, parentName: string, where: string): string[] {
  const known = CHILDREN[parentName]?.split(/\s+/);
  if (!known) return [];
  const seen = new Set<string>();
  return parent.children.flatMap((child, index) => {
    const name = known.find((candidate) => candidate.toLowerCase() === child.name.toLowerCase());
    if (name === undefined) {
      throw new InputError(
        `${where}: <${child.name}> does not belong in <${parentName}>. Remove or move it.${didYouMean(child.name, known)}`,
      );
    }
    if (seen.has(name) && !LISTS.includes(parentName))
      throw new InputError(`${where}: <${name}> is given twice. Keep one.`);
    seen.add(name);
    if (REFUSED[name] && isSet(name, child))
      throw new InputError(`${where}: <${name}> cannot be honoured: it ${REFUSED[name]}.`);
    if (NOTED[name] && isSet(name, child)) return [`<${name}> is not used: ${NOTED[name]}.`];
    return checkElements(child, name, name === 'Target' ? `${where}, target ${index + 1}` : where);
  });
}
