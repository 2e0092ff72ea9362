import { recipe } from 'drivescore';
import { CLIENT, writeSaturation } from './lib/snia.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => writeSaturation(context, CLIENT), {
  question: QUESTIONS.standard,
  purpose: "SNIA's client write-saturation test: random 4K writes from a purged drive to steady state",
});
