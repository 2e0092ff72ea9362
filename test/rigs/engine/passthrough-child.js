// Runs in the guest: two placed streams and a plain one, by passthrough. QEMU offers no directive but takes any.
import { readFileSync, writeFileSync } from 'node:fs';
import { createNativeEngine } from '../../../dist/src/engine/native/engine.js';
import { KIB, MIB } from '../../../dist/src/model/units.js';
import { plainWorkload } from '../../../dist/src/model/workload/workload.js';

const TRACE = '/sys/kernel/tracing/trace';
const COMMON = {
  accessPattern: 'random',
  blockSizeBytes: 8 * KIB,
  queueDepth: 4,
  ioLimitBytes: MIB,
  verify: true,
};
const STREAMS = [
  { placement: 1, writePercentage: 100, accessPattern: 'sequential', writeThrough: true },
  { placement: 2, writePercentage: 50, trimPercentage: 10, flushEveryWrites: 16 },
  { writePercentage: 100, accessPattern: 'sequential' },
];
// One CPU, so that one ring carries commands and plain writes side by side.
const engine = createNativeEngine({ cpus: [0] });

async function run({ mechanism, path, sectorBytes, namespacePath = path }) {
  const jobs = STREAMS.map((settings, index) => ({
    name: `stream ${index + 1}`,
    seed: 1,
    region: { kind: 'block', path, offsetBytes: index * MIB, lengthBytes: MIB, sectorBytes },
    workload: plainWorkload({ ...COMMON, ...settings }),
  }));
  const placement = {
    mechanism,
    tags: 2,
    passthroughPath: namespacePath.replace('nvme', 'ng'),
    namespaceId: 1,
    maxTransferBytes: 128 * KIB,
    directiveIds: [5, 0x8001],
  };
  const load = await engine.start({ jobs, placement }, new AbortController().signal);
  try {
    const { streams: results } = await load.measure({ seconds: Infinity });
    return { results, verifiedBytes: await load.verifyWritten() };
  } finally {
    await load.stop();
  }
}

const [small, large] = process.argv.slice(2);
const cases = {
  fdp: { mechanism: 'nvme-fdp', path: small, sectorBytes: 512 },
  streams: { mechanism: 'nvme-streams', path: large, sectorBytes: 4096 },
  crossed: { mechanism: 'nvme-fdp', path: small, sectorBytes: 512, namespacePath: large },
};
for (const [name, settings] of Object.entries(cases)) {
  writeFileSync(TRACE, '');
  writeFileSync(`${name}.json`, JSON.stringify(await run(settings).catch(({ message }) => ({ message }))));
  writeFileSync(`${name}.trace`, readFileSync(TRACE));
}
