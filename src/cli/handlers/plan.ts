import { plan } from '../../api/run.js';
import type { Plan } from '../../runner/plan.js';
import { warn } from '../messages.js';
import { planText } from '../plan-text.js';
import { runsOf } from '../targets.js';

export async function planCommand(argv: Record<string, unknown>): Promise<void> {
  const plans: Plan[] = [];
  for (const options of await runsOf(argv)) plans.push(await plan(options));
  for (const warning of new Set(plans.flatMap(({ warnings }) => warnings))) warn(warning);
  // `steps` is always there; with several targets it is the first one's, and `targets` has every plan.
  const json = plans.length === 1 ? plans[0] : { steps: plans[0]?.steps, targets: plans };
  process.stdout.write(
    argv.json ? `${JSON.stringify(json, undefined, 2)}\n` : plans.map(planText).join('\n'),
  );
}
