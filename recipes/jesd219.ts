// Follows the enterprise workload of JEDEC's JESD219, as fio's example gives it. It departs in running for an hour in
// steady state, where the standard wears drives out; and a drive with 4K sectors gets 4K for the smaller sizes.
import { recipe } from 'drivescore';
import { jesd219, timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe(
  ({ test, target }) =>
    test({
      description: 'JESD219 enterprise',
      ...jesd219(target),
      queueDepth: 256,
      warmupTime: '1m',
      runTime: timeOn(target, '1h', '30m'),
      answer: {
        question: "Wear under JESD219's load",
        figures: ['Drive Write Amplification', 'DWPD 5yr', 'Endurance (TBW)', 'MB/sec Write'],
      },
    }),
  {
    question: QUESTIONS.wear,
    purpose: "JESD219's enterprise load: its WAF, and the DWPD and terabytes written that follow",
  },
);
