// Follows Host Idle Recovery in SNIA's PTS 2.0. It departs in reaching steady state by our own rule, and in its bursts:
// each is the work of 5 s in steady state, however soon a rested drive ends it.
import { recipe } from 'drivescore';
import { asItIs, randomWrites, timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const [BURST_SECONDS, BURSTS] = [5, 360];

export default recipe(
  async ({ test, idle, target }) => {
    const load = { ...randomWrites, queueDepth: 32, threads: 1 };
    const bursts = target.kind === 'simulated' ? 36 : BURSTS;
    const busy = { ...load, runTime: timeOn(target, '30m', '3m') };
    const answer = (at: number) => ({
      question: 'IOPS against idle time',
      axis: 'Idle (s)',
      at,
      figures: ['Busy IOPS'],
    });

    const steady = await test({ description: 'No idle time', ...busy, answer: answer(0) });
    const burst = Math.ceil(BURST_SECONDS * steady['IOPS Total']!);
    for (const seconds of [5, 10, 15, 25, 50]) {
      await idle(seconds);
      await test({
        description: `Bursts between ${seconds} s of idle time`,
        ...{ ...load, ...asItIs, burst, thinkTime: seconds, fitted: ['burst'] },
        runTime: bursts * (BURST_SECONDS + seconds),
        answer: answer(seconds),
      });
      await test({ description: `No idle time, after ${seconds} s`, ...busy, ...asItIs });
    }
  },
  {
    question: QUESTIONS.change,
    purpose: "After SNIA's host idle recovery: random write IOPS against idle time",
  },
);
