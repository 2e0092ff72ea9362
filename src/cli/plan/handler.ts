import { plan } from '../../api/run.js';
import { planRack } from '../../rack/plan-rack.js';
import type { RunOptions } from '../../runner/options.js';
import { groupWarnings, memberLines } from '../rack/rack-text.js';
import { runsOf } from '../run/targets.js';
import { warn } from '../terminal/messages.js';
import { comparePreparations, describePreparations } from './both-preparations.js';
import { planText } from './plan-text.js';

interface Planned {
  json: object;
  text: string;
  warnings: string[];
}

async function planOne(options: RunOptions): Promise<Planned> {
  const planned = await plan(options);
  const preparations = await comparePreparations(options, planned);
  return {
    json: { ...planned, preparations },
    text: planText(planned) + (preparations ? describePreparations(preparations) : ''),
    warnings: [...new Set(planned.warnings)],
  };
}

async function planSeveral(runs: readonly RunOptions[]): Promise<Planned> {
  const rack = await planRack(runs, new AbortController().signal);
  const targets = rack.members.map(({ name, plan }, index) => ({
    name,
    cpus: rack.runs[index]!.options.cpus,
    ...plan,
  }));
  const together = ['Side by side:', ...memberLines(rack).map((line) => `  ${line}`), ''].join('\n');
  return {
    // `steps` is always there; with several targets it is the first one's.
    json: { steps: targets[0]!.steps, targets, warnings: rack.warnings },
    text: [...targets.map(planText), together].join('\n'),
    warnings: [...rack.warnings, ...groupWarnings(targets.map(({ name, warnings }) => [name, warnings]))],
  };
}

export async function planCommand(argv: Record<string, unknown>): Promise<void> {
  const runs = await runsOf(argv);
  const { json, text, warnings } = await (runs.length > 1 ? planSeveral(runs) : planOne(runs[0]!));
  warnings.forEach(warn);
  process.stdout.write(argv.json ? `${JSON.stringify(json, undefined, 2)}\n` : text);
}
