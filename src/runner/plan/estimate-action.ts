import { formatBytes } from '../../model/units.js';
import type { Stream } from '../../model/workload/workload.js';
import type { Equipment } from '../equipment.js';
import { FILL_WORKLOAD } from '../prepare/fill.js';
import { estimatePrecondition } from '../prepare/steady/estimate.js';
import type { Action } from './actions.js';
import { estimateMeasurement, estimateSearch, estimateWarmUp } from './estimate-measurement.js';
import {
  ASSUMED_WRITE_BYTES_PER_SECOND,
  type Estimate,
  estimate,
  type Forecast,
  forecastOn,
  joined,
  workloadsOf,
} from './estimate.js';
import { steadyRequest } from './overrides.js';

function estimateFill(
  { passes, shares, forReads, leaves }: Extract<Action, { kind: 'fill' }>,
  { device }: Equipment,
  forecast: Forecast,
): Estimate {
  const bytes = shares * device.shareBytes({ streams: shares, percentUsed: leaves.percentUsed! });
  const words = `fill ${formatBytes(bytes)} ${passes === 1 ? 'once' : 'twice'}${forReads ? ' if it is unwritten, since it is to be read' : ''}`;
  const assumed = estimate(words, (passes * bytes) / ASSUMED_WRITE_BYTES_PER_SECOND, passes * bytes);
  return forecast(assumed, [FILL_WORKLOAD], { bytes: passes * bytes });
}

function estimateSettling(
  { step, streams, check }: Extract<Action, { kind: 'age' | 'settle' }>,
  background: readonly Stream[],
  equipment: Equipment,
  forecast: Forecast,
): Estimate {
  const { words, bytesWritten, ageing, roundsBytes, minSeconds, maxSeconds } = estimatePrecondition({
    ...steadyRequest(step, equipment),
    streams: [...streams, ...background],
    rangeBytes: [...check.rangeBytes, ...background.map(() => check.shareBytes)],
  });
  if (equipment.engine.forecast) {
    const aged = forecast(estimate(words), ageing.workloads, { bytes: ageing.bytes, maxSeconds });
    const until = { bytes: roundsBytes, minSeconds, maxSeconds: maxSeconds - aged.seconds };
    return joined(`precondition: ${words}`, [aged, forecast(estimate(words), workloadsOf(streams), until)]);
  }
  const seconds = Math.min(maxSeconds, Math.max(minSeconds, bytesWritten / ASSUMED_WRITE_BYTES_PER_SECOND));
  const bytes = Math.min(bytesWritten, maxSeconds * ASSUMED_WRITE_BYTES_PER_SECOND);
  return estimate(`precondition: ${words}`, seconds, bytes);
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
    case 'settle':
      return estimateSettling(action, background, equipment, forecast);
    case 'search':
      return estimateSearch(action.step);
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
