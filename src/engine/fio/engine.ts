import { InputError } from '../../model/errors.js';
import { runTool } from '../../system/tool.js';
import type { BackendName, Engine } from '../engine.js';
import { type ExternalEngineOptions, ExternalLoad, type ExternalTool } from '../external/external-load.js';
import { findGenerator } from '../external/supervise.js';
import { extraOptionLines } from './extra-options.js';
import { fioThreads } from './job-file.js';
import { fioLimitations } from './limitations.js';
import { measuredStreams } from './measure.js';
import { type FioSettings, runFio } from './run-fio.js';
import { coversEvenly } from './workload-options.js';

const IOENGINES: Partial<Record<BackendName, string>> = {
  io_uring: 'io_uring',
  aio: 'libaio',
  sync: 'psync',
  iocp: 'windowsaio',
};
/** The first with `sync=dsync`, and with percentiles of total latency. */
const LEAST_MINOR_VERSION = 24;

/** Containers often forbid io_uring, which only trying shows. */
async function bestIoengine(path: string): Promise<string> {
  if (process.platform !== 'linux') return process.platform === 'win32' ? 'windowsaio' : 'posixaio';
  const trial = [
    '--name=trial',
    '--readonly',
    '--thread',
    '--ioengine=io_uring',
    '--filename=/dev/zero',
    '--size=4096',
  ];
  return (await runTool(path, trial, { allowFailure: true })).exitCode === 0 ? 'io_uring' : 'libaio';
}

function fioTool(settings: FioSettings, generator: Engine['generator']): ExternalTool {
  return {
    async run(invocation) {
      // fio mixes a thread's number into its seed. Placed first, the jobs to verify keep theirs when they run alone.
      const jobs = invocation.jobs.toSorted((a, b) => Number(b.workload.verify) - Number(a.workload.verify));
      const report = await runFio({ ...invocation, jobs }, settings, false);
      if (!report) return undefined;
      const measured = measuredStreams(
        report.entries,
        { ...invocation, jobs },
        settings.ioengine,
        report.endedEarly,
      );
      const streams = invocation.jobs.map((job) => measured[jobs.indexOf(job)]!);
      return { generator: { ...generator, backend: settings.ioengine }, streams, warnings: [] };
    },
    async verify(invocation) {
      // A skewed writer's every write is read again, and how many blocks that comes to is not known.
      const jobs = invocation.jobs.map(({ workload, ...job }) => {
        const mostBytes = coversEvenly(workload) ? job.region.lengthBytes : Infinity;
        return {
          ...job,
          workload: { ...workload, ioLimitBytes: Math.min(workload.ioLimitBytes!, mostBytes) },
        };
      });
      const report = await runFio({ ...invocation, jobs }, settings, true);
      return report!.entries.map(({ read }, index) =>
        coversEvenly(jobs[index]!.workload) ? read?.io_bytes : undefined,
      );
    },
  };
}

/** `--io-generator fio`. */
export async function createFioEngine(options: ExternalEngineOptions): Promise<Engine> {
  const { directory, backend, cpus, hangSeconds } = options;
  const extraLines = extraOptionLines(options.extraArguments);
  const { path, banner } = await findGenerator('fio', '--version', 'Install the fio package');
  const [, version, major, minor] = /^fio-((\d+)\.(\d+)\S*)/m.exec(banner) ?? [];
  if (!(Number(major) > 3 || (major === '3' && Number(minor) >= LEAST_MINOR_VERSION)))
    throw new InputError(
      `${path} is ${version ? `fio ${version}` : 'not fio'}. Install fio 3.${LEAST_MINOR_VERSION} or later.`,
    );
  let ioengine = backend && IOENGINES[backend];
  const generator = { name: 'fio', version, backend: ioengine };
  return {
    generator,
    continuous: false,
    placementMechanisms: [],
    limitations: (workload, use) => fioLimitations(workload, use, fioThreads(workload, ioengine)),
    async start(load, signal) {
      ioengine ??= await bestIoengine(path);
      return new ExternalLoad(
        fioTool({ path, ioengine, extraLines, cpus, hangSeconds }, generator),
        directory,
        load,
        signal,
      );
    },
  };
}
