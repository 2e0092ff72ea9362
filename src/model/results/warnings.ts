import { z } from 'zod';

/** Every doubt that can stand beside a figure, and its wording. */
const WORDING = {
  simulated: 'Simulated SSD: no real drive was measured',
  'not-steady': 'Steady state was not reached',
  'warmup-differs': 'Warm-up and measured IOPS are more than 10% apart',
  'waf-differs': 'Write amplification is more than 5% from that of the steady state, so a longer test may give other figures',
  'depth-not-reached': 'The queue depth was not reached',
  'rate-not-reached': 'The requested rate was not reached',
  'cpu-bound': 'The generator was CPU-bound, so the drive may be faster',
  'host-limit': 'The host may be slower than the drive',
  'few-samples': 'Too few I/Os for some percentiles',
  'completion-latency': 'Percentiles are of completion latency only, so they are not scored or held to limits',
  'best-of-passes': 'The figures are the best of a few short passes, not sustained ones',
  'not-direct': 'I/O went through the page cache',
  'not-placed': 'Placement did not reach the drive',
  'weaker-purge': 'A weaker purge than the strongest was used',
  'backend-fallback': 'A slower I/O path was used',
  'collector-missing': 'A collector is missing',
  'waf-unavailable': 'Write amplification is unavailable',
  'waf-coarse': 'Write amplification is known only within a range',
  throttled: 'The drive throttled for heat',
  'health-changed': "The drive's health changed",
  unhealthy: 'The drive was not healthy before the run',
  'slow-link': "The drive's link is slower than the drive",
  'replay-lag': "The replay fell behind the trace's clock",
  'latency-target-missed': 'No queue depth met the latency target',
  'generator-limitation': 'The generator ran this test differently',
  'background-ended': 'A background command ended early',
  shortened: 'Times or range were cut short by an override',
  'test-failed': 'The test failed',
  'earlier-failure': 'An earlier attempt failed',
  'step-failed': 'A step failed',
  'test-skipped': 'The test was skipped',
  'run-incomplete': 'The run is in progress or was cut short',
  'damaged-file': 'A file could not be read',
  'mixed-purge': 'The drives were purged by different methods',
  'mixed-generators': 'The drives were measured by different generators',
  'mixed-workloads': 'Tests of this name ran different workloads',
  'loads-differed': 'The tests with and without placement did not deliver the same load',
  'not-run-by-all': 'Only some drives ran this test, so it is not scored',
  note: 'Note',
} as const;

export type WarningKind = keyof typeof WORDING;

export const warningSchema = z.object({
  kind: z.enum(Object.keys(WORDING) as [WarningKind, ...WarningKind[]]),
  stream: z.string().optional(),
  detail: z.string().optional().describe('Free text, which may hold paths and names.'),
});
export type Warning = z.infer<typeof warningSchema>;

export function describeWarning({ kind, stream, detail }: Warning): string {
  const sentence = `${WORDING[kind]}${stream ? ` (${stream})` : ''}${detail ? `: ${detail}` : ''}`;
  return /[.?]$/.test(sentence) ? sentence : `${sentence}.`;
}
