import { recipe } from 'drivescore';
import { ENTERPRISE, writeSaturation } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => writeSaturation(context, ENTERPRISE), {
  question: QUESTIONS.standard,
  purpose: "SNIA's enterprise write-saturation test: random 4K writes from a purged drive to steady state",
});
