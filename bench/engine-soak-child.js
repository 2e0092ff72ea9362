// One case of the soak. Lines of dashes mark the measurement in the trace of collections.
import { writeSync } from 'node:fs';
import { withLoad } from './engine-load.js';

const [settings, seconds] = process.argv.slice(2).map((argument) => JSON.parse(argument));

// The first line of the trace then names the main thread.
globalThis.gc();
await withLoad(settings, async (load) => {
  const residentBytes = [];
  writeSync(1, '---\n');
  const { streams } = await load.measure({
    seconds,
    onTick: () => void residentBytes.push(process.memoryUsage.rss()),
  });
  writeSync(1, '---\n');
  const { read, write } = streams[0];
  const earlyBytes = residentBytes[Math.ceil(seconds / 10) - 1];
  console.log(
    JSON.stringify({ ios: read.ios + (write?.ios ?? 0), earlyBytes, lateBytes: residentBytes.at(-1) }),
  );
});
