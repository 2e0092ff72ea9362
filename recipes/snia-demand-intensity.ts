// SNIA leaves the mix to the user. This one is like a database's. lib/demand-intensity.ts says where the test departs.
import { recipe } from 'drivescore';
import { demandIntensity } from './lib/demand-intensity.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe(
  (context) =>
    demandIntensity(context, 'Demand intensity', {
      accessPattern: 'random',
      blockSize: '8K',
      writePercentage: 35,
    }),
  {
    question: QUESTIONS.standard,
    purpose: "After SNIA's demand intensity: three operating points and their latencies",
  },
);
