import { recipe } from 'drivescore';
import { CLIENT, iops } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => iops(context, CLIENT), {
  question: QUESTIONS.standard,
  purpose: "SNIA's client IOPS test: 7 mixes by 8 block sizes, in rounds until steady",
});
