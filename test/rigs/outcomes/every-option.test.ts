// Two runs whose tests differ in one option each. An option that is added to a step fails here until it has a row.
import { expect, test } from 'vitest';
import { run } from '../../../src/index.js';
import * as steps from '../../../src/recipe/options/step-options.js';
import { streamOptions } from '../../../src/recipe/options/stream-options.js';
import { report, savedFile } from '../../support/cohorts.js';
import { writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const HARMLESS = [
  'description',
  'name',
  'limits',
  'discardResults',
  'answer',
  'fitted',
  'recordTrace',
  'cpus',
  'timeout',
];
/** It is only checked against the profile, so no two values of it can both run. */
const FIXED = ['targetCount'];

/** These steps are prepared in one way, whatever they ask. */
const ALWAYS_STRICT = ['rounds preparation', 'replay preparation'];

const load = { writePercentage: 50, accessPattern: 'random', blockSize: '4K', queueDepth: 4 };
const bare = { purge: false, initialize: false, precondition: false };
const brief = { ...load, ...bare, runTime: 0.02 };
const iolog = (offset) =>
  savedFile(
    't.iolog',
    `fio version 3 iolog\n0 f add\n0 f open\n1 f read ${offset} 4096\n9 f write 65536 4096\n`,
  );
const COLUMNS = 'operation=1,offset=2,length=3,time=4';
const quiet = [process.execPath, '-e', ''];

/** The changed value, and what else both sides need for it. */
const CHANGES = {
  description: ['other'],
  name: ['other'],
  limits: [{ 'IOPS Total': { min: 1 } }],
  discardResults: [false],
  recordTrace: [true],
  answer: [{ question: 'How fast?', figures: ['IOPS Total'] }],
  fitted: [['rateLimit']],
  cpus: ['0'],
  timeout: ['1h'],
  writePercentage: [51],
  accessPattern: ['sequential'],
  blockSize: ['8K'],
  queueDepth: [5],
  threads: [2],
  count: [2],
  direct: [false],
  writeThrough: [true],
  trimPercentage: [10],
  alignment: ['8K'],
  distribution: ['zipf:1.2'],
  percentRandom: [30],
  cursorPerDirection: [true, { accessPattern: 'sequential' }],
  stride: ['64K', { accessPattern: 'sequential' }],
  share: ['1/2'],
  offset: ['1M'],
  offsetAlignment: ['1M', { offset: '33%' }],
  size: ['8M'],
  ioSize: ['64K'],
  delay: [0.01],
  duration: [0.01],
  compressibility: [20],
  dedupePercentage: [20],
  pattern: ['0xab'],
  rateLimit: ['1010iops', { rateLimit: '1000iops' }],
  arrivals: ['poisson', { rateLimit: '1000iops' }],
  thinkTime: ['1ms'],
  burst: [2, { thinkTime: '1ms' }],
  flushEvery: [4],
  flushAtEnd: [true],
  invalidate: [true],
  priority: ['idle'],
  poll: [true],
  passthrough: [true],
  verify: [true],
  placement: [1],
  runTime: [0.03],
  warmupTime: [0.01],
  preparation: ['fast'],
  purge: [true],
  initialize: [true],
  precondition: [true],
  percentUsed: [99],
  steadyState: [{ maxRounds: 6 }],
  streams: [[{}, {}]],
  endEarly: [{ capacitiesWritten: 5 }],
  latencyTarget: [{ percentile: 99, max: '1s' }],
};
const profile = (name) => ({
  xmlProfile: name,
  ...Object.fromEntries(Object.keys(load).map((key) => [key, undefined])),
});
const changedProfile = ['63seq_1rand.xml', profile('64seq.xml')];

/** For each kind of step: its options, a plain one, and the changes that are its own. */
const kinds = () => ({
  test: [steps.testOptions, brief, { xmlProfile: changedProfile }],
  stream: [streamOptions.pick({ name: true, count: true }), load, {}],
  rounds: [
    steps.roundsOptions,
    { purge: false, initialize: false, cellTime: 0.01, maxRounds: 5, cells: [{ ...load, track: 'iops' }] },
    { cells: [[{ ...load, track: 'latency' }]], cellTime: [0.02], maxRounds: [6] },
  ],
  replay: [
    steps.replayOptions,
    { ...bare, trace: iolog(0) },
    {
      traceColumns: [
        `${COLUMNS}:us`,
        { trace: savedFile('t.csv', 'R,0,4096,0\nR,8192,4096,9\n'), traceColumns: `${COLUMNS}:ms` },
      ],
      ...{ trace: [iolog(8192)], speed: [2], noStalls: [true], iterations: [2], enableWrites: [true] },
      ...{ deviceMap: [{ f: 2 }], scale: [2], align: ['8K'], skip: [['trim']] },
    },
  ],
  initialize: [steps.initializeOptions, {}, { streams: [2] }],
  precondition: [
    steps.preconditionOptions.pick({
      blockSize: true,
      streams: true,
      preparation: true,
      percentUsed: true,
      steadyState: true,
    }),
    { ...load, steadyState: { maxTime: 0.05 } },
    { steadyState: [{ maxTime: 0.06 }] },
  ],
  idle: [steps.idleOptions, { time: 1 }, { time: [2] }],
  exec: [steps.execOptions, { command: quiet }, { command: [[...quiet, 'x']] }],
  background: [
    steps.backgroundOptions,
    { description: 'beside' },
    {
      description: ['other', { flushEvery: 1 }],
      command: [[...quiet, 'x'], { command: quiet }],
      load: [{ ...load, queueDepth: 2 }, { load }],
      flushEvery: [2, { flushEvery: 1 }],
      pollHealthEvery: [2, { pollHealthEvery: 1 }],
    },
  ],
});

function call(kind, options, description) {
  const step = (name, value) => `await ${name}(${JSON.stringify(value)});`;
  const after = step('test', { ...brief, description });
  if (kind === 'test' || kind === 'replay') return step(kind, { ...options, description });
  if (kind === 'stream') return step('test', { ...brief, streams: [options], description });
  if (kind === 'rounds')
    return step(kind, {
      description,
      ...options,
      cells: options.cells.map((cell) => ({ ...cell, description })),
    });
  if (kind === 'background') return `${step(kind, options)} ${after} await stopBackground();`;
  return step(kind, kind === 'idle' ? options.time : options) + after;
}

test('changing any option gives mixed-workloads, unless it is known to be harmless', async () => {
  const rows = Object.entries(kinds()).flatMap(([kind, [schema, plain, own]]) =>
    Object.keys(schema.shape)
      .filter((option) => !FIXED.includes(option) && !ALWAYS_STRICT.includes(`${kind} ${option}`))
      .map((option) => {
        expect(own[option] ?? CHANGES[option], `a change for ${kind}'s ${option}`).toBeDefined();
        const [value, needed = {}] = own[option] ?? CHANGES[option];
        const before = { ...plain, ...needed };
        return {
          kind,
          option,
          description: `${kind} ${option}`,
          sides: [before, { ...before, [option]: value }],
        };
      }),
  );
  const directories = [];
  for (const side of [0, 1]) {
    const body = rows.map(({ kind, sides, description }) => call(kind, sides[side], description)).join('\n');
    const target = 'sim:capacity=128M,op=0.5,streams=64';
    const { directory } = await run({ recipe: writeRecipe(body), target, results: scratchDirectory() });
    directories.push(directory);
  }
  const totals = (await report(directories)).rows.filter(({ Target }) => Target === 'Total');
  expect(totals.filter(({ Status }) => Status !== 'complete')).toEqual([]);
  const warned = totals.filter(({ Warnings }) => Warnings?.includes('mixed-workloads'));
  expect([...new Set(warned.map((row) => row['Test Description']))]).toEqual(
    rows.filter(({ option }) => !HARMLESS.includes(option)).map(({ description }) => description),
  );
});
