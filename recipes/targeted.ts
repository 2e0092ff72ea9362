import { InputError, recipe, type RecipeContext } from 'drivescore';
import { hourLong, unprepared } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

// The descriptions are StorScore's, so that old and new results line up in one report.
const named = (name: string) => ({ description: `Targeted Test ${name}` });

const busy = { accessPattern: 'random', blockSize: '8K', queueDepth: 32, ...hourLong } as const;
const reads = { ...busy, writePercentage: 0 };
const writes = { ...busy, writePercentage: 100 };

const INJECTED_WRITES = [
  { accessPattern: 'random', percent: 5 },
  { accessPattern: 'sequential', percent: 10 },
] as const;

/** Some firmware holds reads up while it answers a health query. */
async function healthPolls({ test, background, stopBackground }: RecipeContext) {
  await test({ ...named('Read Baseline'), ...reads });
  await background({ description: 'SMART Loop', pollHealthEvery: '5s' });
  await test({ ...named('SMART Read Data'), ...reads });
  await stopBackground();
}

/** A drive with power-loss protection has nothing to do for a flush. */
async function flushes({ test, background, stopBackground }: RecipeContext) {
  await test({ ...named('Write Baseline'), ...writes });
  await background({ description: 'Sync Loop', flushEvery: '5s' });
  await test({ ...named('Background Flush'), ...writes });
  await stopBackground();
}

/** A drive that compresses is faster on the second. */
async function compression({ test }: RecipeContext) {
  await test({ ...named('Uncompressible'), ...writes, compressibility: 0 });
  await test({ ...named('50 Percent Compressible'), ...writes, compressibility: 50 });
}

/** What a trickle of writes does to the latency of lone reads. */
async function writeImpact(
  { test, background, stopBackground, idle, planning }: RecipeContext,
  blockSize: string,
) {
  const loneReads = { ...reads, blockSize, queueDepth: 1 };
  const name = `Write Impact ${blockSize} Random`;
  const baseline = (await test({ ...named(`${name} Baseline`), ...loneReads }))['MB/sec Total'];

  for (const { accessPattern, percent } of INJECTED_WRITES) {
    const description = `${percent}% Injected Writes`;
    const disturbed = { ...named(`${name} ${description}`), ...loneReads };
    if (baseline === undefined) {
      // The baseline was passed over or failed. Stand-ins keep the later steps' numbers, and report nothing.
      await idle(0);
      const row = await test({
        ...disturbed,
        ...unprepared,
        warmupTime: 0,
        runTime: 1,
        discardResults: true,
      });
      if (planning && row['MB/sec Total'] !== undefined)
        throw new InputError(
          `"${disturbed.description}" needs its baseline. Start on that step, or after this one.`,
        );
    } else {
      const rateLimit = `${Math.ceil((baseline * 1e6 * percent) / 100)}B/s`;
      const load = {
        writePercentage: 100,
        accessPattern,
        blockSize: '256K',
        queueDepth: 2,
        writeThrough: true,
      };
      await background({ description, load: { ...load, rateLimit } });
      await test(disturbed);
    }
    await stopBackground();
  }
}

export default recipe(
  async (context) => {
    if (context.target.supportsSmart) await healthPolls(context);
    await flushes(context);
    await compression(context);
    for (const blockSize of ['4K', '8K', '64K']) await writeImpact(context, blockSize);
  },
  {
    question: QUESTIONS.model,
    purpose: 'Known weak spots: health polls, flushes, compressible data, and reads beside a slow writer',
  },
);
