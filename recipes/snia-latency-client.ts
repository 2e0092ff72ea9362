import { recipe } from 'drivescore';
import { CLIENT, latency } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => latency(context, CLIENT), {
  question: QUESTIONS.standard,
  purpose: "SNIA's client latency test: 3 mixes by 3 block sizes at depth 1, in rounds until steady",
});
