import { recipe } from 'drivescore';
import { CLIENT, throughput } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => throughput(context, CLIENT), {
  question: QUESTIONS.standard,
  purpose: "SNIA's client throughput test: sequential 128K and 1024K, in rounds until steady",
});
