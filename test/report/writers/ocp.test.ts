import { expect, test } from 'vitest';
import { drive, measured, report } from '../../support/cohorts.js';
import { ocpLines } from '../../support/outcomes.js';

test("OCP's output is a numbered run of closed steps, whose measurements carry their limits", async () => {
  const limits = { 'IOPS Total': { min: 20_000 } };
  const tests = [measured('one', {}, { limits }), { ...measured('two'), status: 'skipped' }];
  const { paths } = await report([drive('A', tests, { device: { serial: 'S1' } })], { formats: ['jsonl'] });
  const lines = ocpLines(paths.jsonl);
  const inSteps = (kind) => lines.flatMap(({ testStepArtifact }) => testStepArtifact?.[kind] ?? []);

  expect(lines.map(({ sequenceNumber }) => sequenceNumber)).toEqual([...lines.keys()]);
  expect(lines[0].schemaVersion).toEqual({ major: 2, minor: 0 });
  expect(lines[1].testRunArtifact.testRunStart.dutInfo.hardwareInfos).toMatchObject([{ serialNumber: 'S1' }]);
  expect(inSteps('testStepStart').map(({ name }) => name)).toEqual(['one', 'two', 'Outcome']);
  expect(inSteps('testStepEnd').map(({ status }) => status)).toEqual(['COMPLETE', 'SKIP', 'COMPLETE']);
  expect(inSteps('measurement').filter(({ validators }) => validators)).toMatchObject([
    {
      name: 'IOPS Total',
      value: 10_000,
      unit: 'IOPS',
      validators: [{ type: 'GREATER_THAN_OR_EQUAL', value: 20_000 }],
    },
  ]);
  expect(inSteps('diagnosis').map(({ verdict }) => verdict)).toEqual([
    'drivescore-limit-fail',
    'drivescore-outcome-fail',
  ]);
  expect(lines.at(-1).testRunArtifact.testRunEnd).toEqual({ status: 'COMPLETE', result: 'FAIL' });
});
