import { recipe } from 'drivescore';
import { ENTERPRISE, throughput } from './lib/snia.js';

export default recipe((context) => throughput(context, ENTERPRISE), {
  purpose: "SNIA's enterprise throughput test: sequential 128K and 1024K, in rounds until steady",
});
