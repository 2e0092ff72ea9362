/** The Okabe-Ito colours, which stay apart under colour blindness, with a grey and a violet for its yellow and black. */
export const SERIES_COLORS = ['0072B2', 'E69F00', '009E73', 'CC79A7', '56B4E9', 'D55E00', '6B5BA8', '6E7781'];

const HEAT = ['F4CFC4', 'FAE5DA', 'F6F4EE', 'DDEBF5', 'BCD9EE'];
/** Shares of the best value, at which each shade after the first begins. */
const HEAT_STEPS = [0.4, 0.6, 0.8, 0.97];

/** A background for a score: blue near the best of its column, and red far from it. */
export function heatColor(value: number, best: number): string {
  return HEAT[HEAT_STEPS.filter((step) => value >= step * best).length]!;
}

export const TONE_COLORS = { good: '009E73', bad: 'D55E00' };
