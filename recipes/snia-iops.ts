import { recipe } from 'drivescore';
import { ENTERPRISE, iops } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => iops(context, ENTERPRISE), {
  question: QUESTIONS.standard,
  purpose: "SNIA's enterprise IOPS test: 7 mixes by 8 block sizes, in rounds until steady",
});
