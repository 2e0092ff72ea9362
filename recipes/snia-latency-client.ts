import { recipe } from 'drivescore';
import { CLIENT, latency } from './lib/snia.js';

export default recipe((context) => latency(context, CLIENT), {
  purpose: "SNIA's client latency test: 3 mixes by 3 block sizes at depth 1, in rounds until steady",
});
