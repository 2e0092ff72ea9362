import { basename } from 'node:path';
import { evaluateRecipe } from '../../src/recipe/evaluate.js';

const TARGET = {
  kind: 'directory',
  path: '/mnt/drive under test',
  model: 'Example SSD',
  isSsd: true,
  isHdd: false,
  capacityBytes: 2 ** 33,
  sectorBytes: 512,
  supportsSmart: true,
  canPurge: true,
  placementTags: 0,
  maxStreams: 256,
};

/** Evaluates a recipe with every step checked and none run. `rowOf` makes up a test's results. */
export async function recordSteps(
  program,
  { target, rowOf = () => ({ 'MB/sec Total': 200 }), ...host } = {},
) {
  const [steps, warnings, files] = [[], [], []];
  const place = ({ file, line }) => `${basename(file)}:${line}`;
  await evaluateRecipe(program, {
    pass: 'plan',
    target: { ...TARGET, ...target },
    options: {},
    outputDirectory: '/results/run',
    signal: new AbortController().signal,
    warn: (message, at) => warnings.push(`${place(at)}: ${message}`),
    usesFile: (path) => files.push(basename(path)),
    async perform(step, number, at) {
      steps.push({ ...step, at: place(at) });
      return step.kind === 'test' ? [rowOf(step, number)] : [];
    },
    ...host,
  });
  return { steps, warnings, files };
}
