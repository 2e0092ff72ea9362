import { randomFillSync } from 'node:crypto';
import { join } from 'node:path';
import { firstErrorLine } from '../../../parsers/diskspd/time-span.js';
import { isDiskSpdXml, parseDiskSpdXml } from '../../../parsers/diskspd/xml-results.js';
import type { ToolTest } from '../../../parsers/tool-result.js';
import { InputError, IoFault, messageOf } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Warning } from '../../model/results/warnings.js';
import { KIB } from '../../model/units.js';
import { readText } from '../../system/read-text.js';
import type { TetheredExit } from '../../system/tethered.js';
import { writeAtomically } from '../../system/write-atomically.js';
import type { Engine, Measurement } from '../engine.js';
import { type ExternalEngineOptions, ExternalLoad, type Invocation } from '../external/external-load.js';
import { applicable } from '../external/limitations.js';
import { describeExit, findGenerator, supervise } from '../external/supervise.js';
import { extraSettings, profileXml, singleStreamFlags } from './command.js';
import { diskSpdLimitations } from './limitations.js';
import { SOURCE_BYTES, windowsPath } from './targets.js';

const PAGE_BYTES = 4 * KIB;
/** DiskSpd waits in 32-bit milliseconds, which end at 49 days. */
const LONGEST_SECONDS = 49 * 86_400;

/** For each job that writes compressible data, a file with that share of each 4 KiB zeroed. Named as in StorScore. */
async function writeSourceFiles({ jobs, workDirectory }: Invocation): Promise<(string | undefined)[]> {
  const percents = jobs.map(({ workload }) => (workload.writePercentage > 0 ? workload.compressibility : 0));
  const fileOf = (percent: number): string => join(workDirectory, `${percent}_pct_comp.bin`);
  for (const percent of new Set(percents.filter(Boolean))) {
    const data = randomFillSync(Buffer.alloc(SOURCE_BYTES));
    const zeroBytes = Math.round((PAGE_BYTES * percent) / 100);
    for (let end = PAGE_BYTES; end <= SOURCE_BYTES; end += PAGE_BYTES) data.fill(0, end - zeroBytes, end);
    await writeAtomically(fileOf(percent), data);
  }
  return percents.map((percent) => (percent ? windowsPath(fileOf(percent)) : undefined));
}

function completedTest(outputFile: string, exit: TetheredExit, streamCount: number): ToolTest {
  let [text, test]: [string, ToolTest | undefined] = ['', undefined];
  try {
    text = readText(outputFile, BOUNDS.resultFileBytes).text;
    if (isDiskSpdXml(text)) test = parseDiskSpdXml(text, outputFile).tests[0];
  } catch (error) {
    throw new IoFault(messageOf(error), { cause: 'generator-failed' });
  }
  if (test?.failure) throw new IoFault(test.failure.message, { cause: test.failure.cause });
  const badExit = describeExit('DiskSpd', exit);
  if (!badExit && test?.streams.length === streamCount) return test;
  const reason = firstErrorLine(text) ?? `see ${outputFile}`;
  throw new IoFault(`${badExit ?? 'DiskSpd left no whole report'}: ${reason}`, { cause: 'generator-failed' });
}

/** Wine fills each group. */
async function processorGroupSizes(): Promise<number[]> {
  if (process.platform !== 'win32') return Array<number>(64).fill(64);
  return (await import('../native/windows/threads.js')).groupSizes();
}

/** `--io-generator diskspd`. */
export async function createDiskSpdEngine(options: ExternalEngineOptions): Promise<Engine> {
  const { directory, backend = 'iocp', cpus, hangSeconds } = options;
  if (backend !== 'iocp') throw new InputError(`DiskSpd has no ${backend} backend. Leave out --io-backend.`);
  const extras = extraSettings(options.extraArguments);
  const { path, banner } = await findGenerator('diskspd', '-?', "Put Microsoft's diskspd.exe on the PATH");
  const [, version, minor, patch] = /^version (2\.(\d+)\.(\d+)\S*)/m.exec(banner) ?? [];
  if (version === undefined || (minor === '0' && Number(patch) < 17))
    throw new InputError(
      `${path} is ${version ? `DiskSpd ${version}` : "not Microsoft's DiskSpd"}. Install 2.0.17 or later.`,
    );
  const generator = { name: 'diskspd', version, backend };
  const groupSizes = await processorGroupSizes();

  async function run(invocation: Invocation): Promise<Measurement | undefined> {
    const { jobs, savedStem, workDirectory } = invocation;
    const seconds = Math.min(LONGEST_SECONDS, Math.ceil(invocation.seconds));
    const request = {
      jobs,
      seconds,
      sourceFiles: await writeSourceFiles(invocation),
      extras,
      cpus,
      groupSizes,
    };
    const [profileFile, outputFile] = [`${savedStem}.diskspd-profile.xml`, `${savedStem}.diskspd.xml`];
    const flags = jobs.length === 1 ? singleStreamFlags(request) : [`-X${windowsPath(profileFile)}`];
    await writeAtomically(profileFile, profileXml(request));
    const exit = await supervise(
      { name: 'DiskSpd', command: [path, ...flags], cwd: workDirectory, outputFile, hangSeconds },
      invocation,
    );
    if (exit.endedEarly) return undefined;
    const { streams, statedLatency } = completedTest(outputFile, exit, jobs.length);
    const warnings = applicable([
      seconds !== invocation.seconds && `DiskSpd runs for whole seconds: ${seconds}`,
      jobs.length > 1 && 'DiskSpd gives percentiles for all streams together, and none for each',
    ]).map((detail): Warning => ({ kind: 'generator-limitation', detail }));
    return { generator, streams, statedLatency, warnings };
  }

  return {
    generator,
    continuous: false,
    placementMechanisms: [],
    limitations: (workload, use) => diskSpdLimitations(workload, use, version, options),
    start: (load, signal) => Promise.resolve(new ExternalLoad({ run }, directory, load, signal)),
  };
}
