import { InputError } from '../../src/model/errors.js';
import { BOUNDS } from '../../src/model/input-bounds.js';
import type { Stream, Workload } from '../../src/model/workload/workload.js';
import { checkElements } from './profile-elements.js';
import { flagAt, numberAt, targetWorkload, wholeNumber } from './target.js';
import { elementsAt, parseXml, textAt, type XmlElement } from './xml-tree.js';

export interface DiskSpdProfile {
  streams: Stream[];
  warmupSeconds?: number;
  runSeconds?: number;
  /** What the profile asks for and the streams do differently. */
  notes: string[];
}

const CPUS_PER_GROUP = 64;

function checkBounds(workload: Workload, where: string): void {
  const within = (what: string, value: number | undefined, min: number, max: number): void => {
    if (value === undefined || (value >= min && value <= max)) return;
    throw new InputError(`${where}: ${what} is ${value}. Make it from ${min} to ${max}.`);
  };
  within('<BlockSize>', workload.blockSizeBytes, BOUNDS.minBlockSizeBytes, BOUNDS.maxBlockSizeBytes);
  within('<ThreadsPerFile>', workload.threads, 1, BOUNDS.threadsPerStream);
  within('<ThreadsPerFile> times <RequestCount>', workload.queueDepth, 1, BOUNDS.queueDepth);
  if ((workload.lengthBytes ?? Infinity) < workload.blockSizeBytes) {
    throw new InputError(
      `${where}: <MaxFileSize> is an end offset. Make it at least a block above <BaseFileOffset>.`,
    );
  }
}

function differences(target: XmlElement, workload: Workload, where: string): string[] {
  const pattern = textAt(target, 'WriteBufferContent/Pattern')?.toLowerCase() ?? 'sequential';
  if (!['sequential', 'zero', 'random'].includes(pattern))
    throw new InputError(`${where}: <Pattern> is "${pattern}". Write sequential, zero or random.`);
  const sequential = workload.accessPattern === 'sequential';
  const notes = [
    pattern === 'sequential' &&
      workload.writePercentage > 0 &&
      "<Pattern> sequential, DiskSpd's default, is not used: written data is random, at the test's compressibility.",
    sequential &&
      workload.threads !== 1 &&
      !flagAt(target, 'InterlockedSequential', where) &&
      "<InterlockedSequential> is taken as true: a stream's threads do not go over the same blocks.",
    sequential &&
      elementsAt(target, 'Distribution').length > 0 &&
      '<Distribution> is not used without <Random>.',
    !sequential && elementsAt(target, 'StrideSize').length > 0 && '<StrideSize> is not used beside <Random>.',
    workload.rateLimit &&
      numberAt(target, 'ThinkTime', where) &&
      '<ThinkTime> is not used beside <Throughput>.',
    !workload.direct && 'Without <DisableOSCache>, I/O goes through the page cache, as it does in DiskSpd.',
  ];
  return notes.filter((note) => typeof note === 'string');
}

function affinityOf(span: XmlElement, where: string): number[] {
  return (elementsAt(span, 'Affinity')[0]?.children ?? []).map(({ name, text, attributes }) => {
    const group = wholeNumber(attributes.get('group') ?? '0', `the Group of <${name}>`, where, 63);
    return group * CPUS_PER_GROUP + wholeNumber(attributes.get('processor') ?? text, `<${name}>`, where, 63);
  });
}

function onlyTimeSpan(profile: XmlElement, fileName: string): XmlElement {
  const spans = elementsAt(profile, 'TimeSpans/TimeSpan');
  if (spans.length === 1) return spans[0]!;
  throw new InputError(
    `${fileName} has ${spans.length} <TimeSpan> elements. Give each test a profile with one.`,
  );
}

/** A DiskSpd profile, or a StorScore template, which lacks paths and times. Each <Target> becomes a stream. */
export function parseDiskSpdProfile(text: string, fileName: string): DiskSpdProfile {
  const root = parseXml(text, fileName);
  // A result holds the profile that made it.
  const profile = root.name.toLowerCase() === 'profile' ? root : elementsAt(root, 'Profile')[0];
  if (!profile) throw new InputError(`${fileName} has no <Profile> element. Name a DiskSpd profile.`);
  const notes = checkElements(profile, 'Profile', fileName);
  const span = onlyTimeSpan(profile, fileName);
  const targets = elementsAt(span, 'Targets/Target');
  if (targets.length < 1 || targets.length > BOUNDS.streams)
    throw new InputError(
      `${fileName} has ${targets.length} <Target> elements. Give from 1 to ${BOUNDS.streams}.`,
    );

  const affinity = affinityOf(span, fileName);
  if (affinity.some((cpu) => cpu >= CPUS_PER_GROUP))
    notes.push(`<Affinity> is read as if each processor group had ${CPUS_PER_GROUP} CPUs.`);
  let threadCount = 0;
  const streams = targets.map((target, index): Stream => {
    const where = `${fileName}, target ${index + 1}`;
    const workload = targetWorkload(target, where);
    checkBounds(workload, where);
    notes.push(...differences(target, workload, where));
    // DiskSpd deals the CPUs out to all threads in turn.
    const cpus = Array.from({ length: workload.threads! }, () => affinity[threadCount++ % affinity.length]!);
    return { name: `stream ${index + 1}`, workload: affinity.length > 0 ? { ...workload, cpus } : workload };
  });
  return {
    streams,
    warmupSeconds: numberAt(span, 'Warmup', fileName),
    runSeconds: numberAt(span, 'Duration', fileName) || undefined,
    notes: [...new Set(notes)],
  };
}
