// Runs the loads that a JSON file lists, one by one. Their results replace it.
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { createNativeEngine } from '../../../dist/src/engine/native/engine.js';
import { countGarbage } from './count-garbage.js';

async function run({ jobs, backend, cpus, seconds = Infinity, warmupSeconds = 0, cutToBytes }) {
  let load;
  try {
    const engine = createNativeEngine({ backend, cpus });
    load = await engine.start({ label: 'test', jobs }, new AbortController().signal);
    if (cutToBytes !== undefined) truncateSync(jobs[0].region.path, cutToBytes);
    await load.hold({ seconds: warmupSeconds });
    const measurement = await load.measure({ seconds });
    return { ...measurement, verifiedBytes: await load.verifyWritten() };
  } catch (error) {
    return { error: error.message, cause: error.details?.cause };
  } finally {
    await load?.stop();
  }
}

const [file] = process.argv.slice(2);
const results = [];
for (const load of JSON.parse(readFileSync(file, 'utf8')))
  results.push(load.garbage ? countGarbage(load) : await run(load));
writeFileSync(file, JSON.stringify(results));
