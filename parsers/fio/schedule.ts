// Which of a report's jobs ran together. The rules are those of run_threads in fio's backend.c.
import { groupBy } from '../tool-result.js';
import { secondsOf } from './json-job.js';
import { isOn, optionValue } from './json-workload.js';
import { parseFioTime } from './numbers.js';
import type { FioEntry } from './report.js';

export interface Span<Item> {
  item: Item;
  startSeconds: number;
  endSeconds: number;
}

/** A job that begins as another ends shares a moment with it. */
const LEAST_SHARED = 0.05;

/** The sets of spans that overlap, in the order of time, each in the order given. */
export function overlapping<Item>(spans: readonly Span<Item>[]): Span<Item>[][] {
  const setOf = new Map<Span<Item>, number>();
  let [count, latest]: [number, Span<Item> | undefined] = [0, undefined];
  const length = ({ startSeconds, endSeconds }: Span<Item>): number => endSeconds - startSeconds;
  for (const span of spans.toSorted((a, b) => a.startSeconds - b.startSeconds)) {
    const apart =
      latest !== undefined &&
      span.startSeconds > latest.startSeconds &&
      latest.endSeconds - span.startSeconds <= LEAST_SHARED * Math.min(length(span), length(latest));
    if (apart) count++;
    if (apart || !latest || span.endSeconds > latest.endSeconds) latest = span;
    setOf.set(span, count);
  }
  return [...groupBy(spans, (span) => setOf.get(span)!)].sort(([a], [b]) => a - b).map(([, set]) => set);
}

/** Of a range, from which fio draws, the middle. */
function secondsIn(option: string | undefined): number {
  const ends = (option ?? '0')
    .split(/[-:]/)
    .map((end) => optionValue(end, (text) => parseFioTime(text, 's')) ?? 0);
  return (ends[0]! + ends.at(-1)!) / 2;
}

function plannedSpans(groups: readonly FioEntry[][], waits: (group: number) => boolean): Span<FioEntry>[] {
  const spans: Span<FioEntry>[] = [];
  const endOfName = new Map<string, number>();
  let [barrierSeconds, lastEndSeconds] = [0, 0];
  for (const [index, group] of groups.entries()) {
    if (waits(index)) barrierSeconds = lastEndSeconds;
    for (const item of group) {
      const { startdelay, wait_for = '', ramp_time } = item.options ?? {};
      // A delay counts from the start of fio, not from the end of what the job waits for.
      const begins = Math.max(barrierSeconds, secondsIn(startdelay), endOfName.get(wait_for) ?? 0);
      const startSeconds = begins + secondsIn(ramp_time);
      const endSeconds = startSeconds + secondsOf(item);
      spans.push({ item, startSeconds, endSeconds });
      endOfName.set(item.jobname, Math.max(endSeconds, endOfName.get(item.jobname) ?? 0));
      lastEndSeconds = Math.max(lastEndSeconds, endSeconds);
    }
  }
  return spans;
}

/** `doubtful` when fio ran for less time than the sets would have taken, but does not tell which ran together. */
export function concurrentSets(entries: readonly FioEntry[]): {
  sets: Span<FioEntry>[][];
  doubtful: boolean;
} {
  // Later versions state when each job began, but servers' clocks differ.
  if (entries.every(({ job_start, hostname }) => job_start && !hostname)) {
    const spans = entries.map((item) => {
      const startSeconds = item.job_start! / 1000;
      return { item, startSeconds, endSeconds: startSeconds + secondsOf(item) };
    });
    return { sets: overlapping(spans), doubtful: false };
  }
  // `stonewall` and `new_group` both begin a group, and only the first waits. On a command line neither is echoed.
  const groups = [...groupBy(entries, ({ groupid }) => groupid).values()];
  const stated = groups.map(([first]) => {
    const { stonewall, wait_for_previous, new_group } = first!.options ?? {};
    return isOn(stonewall ?? wait_for_previous) || (isOn(new_group) ? false : undefined);
  });
  const elapsedSeconds = entries.reduce((most, { elapsed }) => Math.max(most, elapsed ?? 0), 0) || Infinity;
  const fits = (spans: Span<FioEntry>[]): boolean =>
    spans.every(({ endSeconds }) => endSeconds <= elapsedSeconds);
  let spans = plannedSpans(groups, (index) => stated[index] ?? true);
  const unsure = !fits(spans) && stated.slice(1).includes(undefined);
  if (unsure) {
    const waits = stated.map(
      (known, own) => known ?? fits(plannedSpans(groups, (index) => stated[index] ?? index === own)),
    );
    spans = plannedSpans(groups, (index) => waits[index]!);
  }
  return { sets: overlapping(spans), doubtful: unsure && !fits(spans) };
}
