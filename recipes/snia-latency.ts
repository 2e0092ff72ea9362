import { recipe } from 'drivescore';
import { ENTERPRISE, latency } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => latency(context, ENTERPRISE), {
  question: QUESTIONS.standard,
  purpose: "SNIA's enterprise latency test: 3 mixes by 3 block sizes at depth 1, in rounds until steady",
});
