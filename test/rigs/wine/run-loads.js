// Runs the loads that a JSON file lists, one by one. Lines of dashes mark each measurement in a trace of collections.
import { readFileSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { createNativeEngine } from '../../../dist/src/engine/native/engine.js';

async function run({ jobs, backend, cpus, seconds = Infinity, warmupSeconds = 0, cutToBytes }) {
  let load;
  try {
    const engine = createNativeEngine({ backend, cpus });
    load = await engine.start({ label: 'test', jobs }, new AbortController().signal);
    if (cutToBytes !== undefined) truncateSync(jobs[0].region.path, cutToBytes);
    await load.hold({ seconds: warmupSeconds });
    writeSync(1, '---\n');
    const measurement = await load.measure({ seconds }).finally(() => writeSync(1, '---\n'));
    return { ...measurement, verifiedBytes: await load.verifyWritten() };
  } catch (error) {
    return { error: error.message, cause: error.details?.cause };
  } finally {
    await load?.stop();
  }
}

const [file] = process.argv.slice(2);
const results = [];
// The first line of the trace then names the main thread.
globalThis.gc();
for (const load of JSON.parse(readFileSync(file, 'utf8'))) results.push(await run(load));
writeFileSync(file, JSON.stringify(results));
