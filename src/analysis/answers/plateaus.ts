// The level stretches of a series, by binary segmentation (Scott and Knott, 1974).
import { mean, median } from 'simple-statistics';

/** From its first point to before its `end`. */
export interface Plateau {
  start: number;
  end: number;
  level: number;
}

/** Neighbours that are nearer than this ratio are one plateau. */
const LEAST_STEP = 1.2;
const LEAST_DEVIATIONS = 5;
const MOST_CUTS = 8;
/** The median gap between two normal values is this many deviations. */
const MEDIAN_GAP = 0.954;

const ratio = (a: number, b: number): number => Math.max(a, b) / Math.min(a, b);

/** The cut that explains the most, with how many deviations of one point its step is worth. */
function bestCut(sums: readonly number[], start: number, end: number): { at: number; size: number } {
  let best = { at: start, size: 0 };
  for (let at = start + 1; at < end; at++) {
    const [left, right] = [(sums[at]! - sums[start]!) / (at - start), (sums[end]! - sums[at]!) / (end - at)];
    const size = Math.abs(left - right) / Math.sqrt(1 / (at - start) + 1 / (end - at));
    if (size > best.size) best = { at, size };
  }
  return best;
}

export function findPlateaus(points: readonly number[]): Plateau[] {
  if (points.length === 0) return [];
  const sums = [0];
  for (const point of points) sums.push(sums.at(-1)! + point);
  const gaps = points.slice(1).map((point, index) => Math.abs(point - points[index]!));
  const deviation = gaps.length > 2 ? median(gaps) / MEDIAN_GAP : 0;
  const edges = [0, points.length];
  for (let count = 0; count < MOST_CUTS; count++) {
    const cuts = edges.slice(1).map((end, index) => bestCut(sums, edges[index]!, end));
    const { at, size } = cuts.reduce((best, cut) => (cut.size > best.size ? cut : best));
    if (size <= LEAST_DEVIATIONS * deviation) break;
    edges.push(at);
    edges.sort((a, b) => a - b);
  }
  const plateaus: Plateau[] = [];
  for (const [index, end] of edges.slice(1).entries()) {
    let start = edges[index]!;
    // A single point between two plateaus is the step itself.
    if (end - start === 1 && start > 0 && end < points.length) continue;
    const last = plateaus.at(-1);
    if (last && !(ratio(last.level, mean(points.slice(start, end))) >= LEAST_STEP))
      start = plateaus.pop()!.start;
    plateaus.push({ start, end, level: mean(points.slice(start, end)) });
  }
  return plateaus;
}
