import { formatBytes } from '../../model/units.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { FILL_WORKLOAD } from '../prepare/fill.js';
import { estimatePrecondition } from '../prepare/steady/estimate.js';
import type { Start } from '../prepare/steady/policy.js';
import type { Action } from './actions.js';
import { estimateMeasurement, estimateSearch, estimateWarmUp } from './estimate-measurement.js';
import { type Estimate, estimate, type Forecast, forecastOn, joined, workloadsOf } from './estimate.js';
import type { OnePassPlan } from './one-pass-plan.js';
import { steadyRequest } from './overrides.js';

function estimateFill(
  { passes, shares, forReads, leaves }: Extract<Action, { kind: 'fill' }>,
  { device }: Equipment,
  forecast: Forecast,
): Estimate {
  const bytes = shares * device.shareBytes({ streams: shares, percentUsed: leaves.percentUsed! });
  const words = `fill ${formatBytes(bytes)} ${passes === 1 ? 'once' : 'twice'}${forReads ? ' if it is unwritten, since it is to be read' : ''}`;
  const filled = forecast(words, [FILL_WORKLOAD], { bytes: passes * bytes });
  return { ...filled, fillSeconds: filled.seconds };
}

function estimatePass({ writers, writeBytes }: OnePassPlan, forecast: Forecast): Estimate {
  const pass = forecast(
    '',
    writers.flatMap((writer) => writer?.workload ?? []),
    { bytes: writeBytes },
    true,
  );
  return { ...pass, turnoverSeconds: pass.seconds };
}

function estimateOnePass(plan: OnePassPlan, forecast: Forecast): Estimate {
  const { restBytes, writeBytes, dataBytes } = plan;
  const rest = forecast('', [FILL_WORKLOAD], { bytes: restBytes });
  const spare = `${Math.round(100 * (writeBytes / dataBytes - 1))}% of spare flash`;
  const first = restBytes > 0 ? `, after filling the other ${formatBytes(restBytes)}` : '';
  const words = `write the steady state in one pass of ${formatBytes(writeBytes)}, for ${spare}${first}`;
  return joined(words, [{ ...rest, fillSeconds: rest.seconds }, estimatePass(plan, forecast)]);
}

function estimateSettling(
  { step, streams, check, after }: Extract<Action, { kind: 'age' | 'settle' }>,
  background: readonly Stream[],
  equipment: Equipment,
  forecast: Forecast,
): Estimate {
  const start: Start | undefined =
    after &&
    (after === 'inherited'
      ? { kind: after }
      : { kind: 'one-pass', seconds: estimatePass(after, forecast).seconds });
  const { words, ageing, rounds } = estimatePrecondition({
    ...steadyRequest(step, equipment),
    start,
    streams: [...streams, ...background],
    rangeBytes: [...check.rangeBytes, ...background.map(() => check.shareBytes)],
  });
  const aged = forecast('', ageing.workloads, ageing.until);
  const settled = forecast('', workloadsOf([...streams, ...background]), {
    ...rounds,
    maxSeconds: rounds.maxSeconds - aged.seconds,
  });
  const whole = joined(`precondition: ${words}`, [aged, settled]);
  return { ...whole, turnoverSeconds: aged.seconds + (rounds.bytes > 0 ? settled.seconds : 0) };
}

/** An action in words, with its time and its writes. Undefined for one that has no line of its own. */
export function estimateAction(
  action: Action,
  background: readonly Stream[],
  equipment: Equipment,
): Estimate | undefined {
  const forecast = forecastOn(equipment, action.leaves.percentUsed);
  switch (action.kind) {
    case 'purge':
      return estimate(`purge by ${equipment.device.purgePlan!.method}`);
    case 'fill':
      return estimateFill(action, equipment, forecast);
    case 'one-pass':
      return estimateOnePass(action.plan, forecast);
    case 'settle':
      return estimateSettling(action, background, equipment, forecast);
    case 'search':
      return estimateSearch(action.step, forecast);
    case 'warm-up':
      return estimateWarmUp(action.step, forecast);
    case 'measure':
      return estimateMeasurement(action.step, equipment.device, forecast);
    // Ageing shares its time limit, and so its line, with the settling after it.
    case 'age':
    case 'lay-out':
      return undefined;
  }
}
