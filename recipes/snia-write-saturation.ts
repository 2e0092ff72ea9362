import { recipe } from 'drivescore';
import { ENTERPRISE, writeSaturation } from './lib/snia.js';

export default recipe((context) => writeSaturation(context, ENTERPRISE), {
  purpose: "SNIA's enterprise write-saturation test: random 4K writes from a purged drive to steady state",
});
