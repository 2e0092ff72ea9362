// Plays an I/O thread's part in this thread, where the heap can be watched. One boxed number an I/O would be 16 bytes.
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { planLoad } from '../../../dist/src/engine/native/load-plan.js';
import { currentPlatform } from '../../../dist/src/engine/native/current-platform.js';
import { rehearse } from '../../../dist/src/engine/native/worker/rehearsal.js';
import { assembleThread } from '../../../dist/src/engine/native/worker/assemble.js';

const TURNS = 2000;
const MAX_ROUNDS = 30;

export function countGarbage({ jobs, backend }) {
  const platform = currentPlatform();
  const traits = platform.backends.find(({ name }) => name === backend);
  const [plan] = planLoad(
    { jobs },
    traits,
    { cores: 1, ledgerBytes: 2 ** 28 },
    platform.monotonicSeconds() - 10,
  ).workers;
  const files = [platform.open({ region: jobs[0].region, access: 'write', direct: true })];
  const onFault = () => process.exit(1);
  const rig = assembleThread(plan, { platform, files, poolBytes: 0, secondNs: 1e9, onFault });
  rehearse(plan, files, platform);
  rig.timekeeper.tick();
  rig.lanes[0].begin(rig.clock.nowNs);
  const profiler = new GCProfiler();
  globalThis.gc();
  profiler.start();
  // The JIT may take a round or two to settle on the real file, as it does during a warm-up.
  let bytesPerTurn = Infinity;
  for (let round = 0; round < MAX_ROUNDS && bytesPerTurn >= 1; round++) {
    const before = getHeapStatistics().used_heap_size;
    for (let turn = 0; turn < TURNS; turn++) rig.loop.turn();
    bytesPerTurn = (getHeapStatistics().used_heap_size - before) / TURNS;
  }
  const collections = profiler.stop().statistics.length;
  rig.loop.discardInFlight();
  rig.close();
  files[0].close();
  return { collections, bytesPerTurn };
}
