import { recipe } from 'drivescore';
import { ENTERPRISE, throughput } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => throughput(context, ENTERPRISE), {
  question: QUESTIONS.standard,
  purpose: "SNIA's enterprise throughput test: sequential 128K and 1024K, in rounds until steady",
});
