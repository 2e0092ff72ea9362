import { recipe } from 'drivescore';
import { QUESTIONS } from './lib/questions.js';

// The conditions that data sheets usually state: the whole drive, full and in steady state, with its cache in use.
const sequential = { accessPattern: 'sequential', blockSize: '128K', queueDepth: 128 } as const;
const random = { accessPattern: 'random', blockSize: '4K', queueDepth: 256 } as const;
const single = { ...random, queueDepth: 1 };
const times = { warmupTime: '30s', runTime: '10m' };

export default recipe(
  async ({ test }) => {
    // The sequential tests come first, since random writes leave a state that only a new fill undoes.
    await test({ description: 'Sequential read', writePercentage: 0, ...sequential, ...times });
    await test({ description: 'Sequential write', writePercentage: 100, ...sequential, ...times });
    await test({ description: 'Random write', writePercentage: 100, ...random, ...times });
    await test({ description: 'Random 70/30', writePercentage: 30, ...random, ...times });
    await test({ description: 'Write latency', writePercentage: 100, ...single, ...times });
    await test({ description: 'Random read', writePercentage: 0, ...random, ...times });
    await test({ description: 'Read latency', writePercentage: 0, ...single, ...times });
  },
  {
    question: QUESTIONS.first,
    purpose: "A data sheet's figures, measured as vendors do; --data-sheet holds the drive to them",
    preparation: 'fast',
  },
);
