import { run } from '../../api/run.js';
import { attend } from './attend.js';
import { runsOf } from './targets.js';

export async function runCommand(argv: Record<string, unknown>): Promise<void> {
  const runs = await runsOf(argv);
  if (runs.length > 1) {
    const { planRack } = await import('../../rack/plan-rack.js');
    return (await import('../rack/attend-rack.js')).attendRack((signal) => planRack(runs, signal), argv);
  }
  const options = runs[0]!;
  await attend((hooks) => run(options, hooks), argv.verbose === true, options.stopOnStep !== undefined);
}
