import { recipe } from 'drivescore';
import { CLIENT, throughput } from './lib/snia.js';

export default recipe((context) => throughput(context, CLIENT), {
  purpose: "SNIA's client throughput test: sequential 128K and 1024K, in rounds until steady",
});
