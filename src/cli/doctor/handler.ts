import type { Ceiling } from '../../engine/native/ceiling.js';
import { printable } from '../../model/text/printable.js';
import { type Check, diagnose } from './diagnose.js';

const TITLES: Record<Check['group'], string> = {
  backend: 'I/O backends',
  privileges: 'Privileges',
  tool: 'Optional tools',
};

const QUIET_CPU_SHARE = 0.9;

function describeCeiling({ iopsPerThread, cpuShare, requests, queueDepth }: Ceiling): string[] {
  const kind = requests === 'no-op' ? 'no-op io_uring requests' : 'requests that never reach the kernel';
  return [
    '',
    'Ceiling',
    `  One thread issues and times ${iopsPerThread.toLocaleString('en-US')} IOPS, with ${kind} at depth ${queueDepth}.`,
    "  Real I/O adds the kernel's own work, which usually costs several times as much.",
    ...(cpuShare < QUIET_CPU_SHARE
      ? [
          `  The thread got only ${Math.round(100 * cpuShare)}% of a CPU. Measure again when the host is idle.`,
        ]
      : []),
  ];
}

export async function doctorCommand(flags: { json: boolean; ceiling: boolean }): Promise<void> {
  const diagnosis = await diagnose();
  const { system, checks } = diagnosis;
  const usable = checks.some(({ group, ok }) => group === 'backend' && ok);
  const ceiling =
    flags.ceiling && usable
      ? await (await import('../../engine/native/ceiling.js')).measureCeiling()
      : undefined;
  const width = Math.max(...checks.map(({ name }) => name.length));
  const sections = Object.entries(TITLES).flatMap(([group, title]) => [
    '',
    title,
    ...checks
      .filter((check) => check.group === group)
      .map(({ name, ok, detail }) => `  ${ok ? 'ok     ' : 'MISSING'}  ${name.padEnd(width)}  ${detail}`),
  ]);
  const text = flags.json
    ? JSON.stringify({ ...diagnosis, ceiling }, undefined, 2)
    : [system, ...sections, ...(ceiling ? describeCeiling(ceiling) : [])].map(printable).join('\n');
  process.stdout.write(`${text}\n`);
  if (!usable) process.exitCode = 1;
}
