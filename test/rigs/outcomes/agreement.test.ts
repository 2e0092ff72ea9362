// Random cohorts of real runs. What each run deserves is worked out here from what was done to it and from the events
// that it gave, and never from its files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resume, run, RunError } from '../../../src/index.js';
import { drivescore } from '../../support/cli.js';
import { junitSuites, ocpLines, summaryRows } from '../../support/outcomes.js';
import { writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

const TESTS = ['a', 'b', 'c'];
const DRIVE_FAULTS = ['io-error', 'hung-io', 'device-vanished', 'verify-corrupt'];
const sometimes = (arbitrary) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const step = fc.integer({ min: 1, max: 3 });

const story = fc.record({
  slow: sometimes(fc.constant(true)),
  limited: fc.boolean(),
  writeThrough: sometimes(fc.constant(true)),
  discarded: sometimes(fc.constantFrom(...TESTS)),
  fault: fc.option(fc.record({ cause: fc.constantFrom(...DRIVE_FAULTS, 'worker-died'), test: step }), {
    freq: 2,
    nil: undefined,
  }),
  keepGoing: fc.boolean(),
  steps: sometimes(fc.oneof(fc.record({ startOnStep: step }), fc.record({ stopOnStep: step }))),
  resumes: fc.array(sometimes(step), { maxLength: 2 }),
});

async function act(
  { slow, limited, writeThrough, discarded, fault, keepGoing, steps, resumes },
  results,
  name,
) {
  const tests = TESTS.map((description) => {
    const limits = limited ? { 'IOPS Total': { min: 1000 } } : undefined;
    const own = { description, limits, writeThrough, discardResults: description === discarded };
    return `await test({ ...r, writePercentage: 10, verify: true, precondition: false, ...${JSON.stringify(own)} });`;
  });
  const faulty = fault ? `,fault=${fault.cause},faultIn=${fault.test},faultAt=0.1` : '';
  const target = `sim:capacity=16M,op=1,model=${name},iops=${slow ? 300 : 20_000}${faulty}`;
  const seen = { completed: new Set(), failures: 0 };
  const onEvent = ({ type, status, description }) => {
    if (type === 'test' && status === 'complete') seen.completed.add(description);
    if (type === 'test' && status === 'failed') seen.failures++;
  };
  const survive = (error) => expect(error).toBeInstanceOf(RunError);
  const recipe = writeRecipe(tests.join('\n'), results, `${name}.ts`);
  await run({ recipe, target, results, testId: name, seed: 1, keepGoing, ...steps }, { onEvent }).catch(
    survive,
  );
  for (const startOnStep of resumes)
    await resume({ directory: join(results, name), startOnStep }, { onEvent }).catch(survive);
  return seen;
}

function deserved({ slow, fault }, { completed, failures }, hasLimits) {
  if (failures > 0 && DRIVE_FAULTS.includes(fault.cause)) return 'fail';
  if (hasLimits && slow && completed.size > 0) return 'fail';
  if (completed.size < TESTS.length) return 'incomplete';
  return hasLimits ? 'pass' : 'unchecked';
}

test('every output and the exit status give each run the outcome that it deserves', async () => {
  const met = new Set();
  const property = fc.asyncProperty(fc.array(story, { minLength: 1, maxLength: 3 }), async (stories) => {
    const results = scratchDirectory();
    const names = stories.map((_, index) => `Model${index}`);
    const hasLimits = stories.some(({ limited }) => limited);
    const seen = [];
    for (const [index, each] of stories.entries()) seen.push(await act(each, results, names[index]));
    const wanted = stories.map((each, index) => deserved(each, seen[index], hasLimits));
    for (const outcome of wanted) met.add(outcome);

    const path = (format) => join(results, `out.${format}`);
    const outputs = ['json', 'xml', 'jsonl', 'xlsx', 'html'].flatMap((format) => ['-o', path(format)]);
    const { exitCode, stdout, stderr } = await drivescore(['report', ...names, ...outputs], { cwd: results });
    expect(exitCode, stderr).toBe(hasLimits && wanted.some((outcome) => outcome !== 'pass') ? 3 : 0);

    const tables = JSON.parse(readFileSync(path('json'), 'utf8'));
    const standing = (name) => tables.Summary.find((row) => row['Display Name'].includes(name));
    expect(names.map((name) => standing(name).Outcome)).toEqual(wanted);
    expect(junitSuites(path('xml'))).toEqual(
      wanted.map((outcome) => ({ outcome, clean: outcome === (hasLimits ? 'pass' : 'unchecked') })),
    );
    const ends = ocpLines(path('jsonl')).flatMap((line) => line.testRunArtifact?.testRunEnd?.result ?? []);
    expect(ends).toEqual(
      wanted.map((outcome) => ({ pass: 'PASS', fail: 'FAIL' })[outcome] ?? 'NOT_APPLICABLE'),
    );

    const pageRows = readFileSync(path('html'), 'utf8')
      .split(/<\/(?:tr|h1|p)>/)
      .map((row) => row.replace(/<[^>]*>/g, ' '));
    const sheetRows = (await summaryRows(path('xlsx'))).map((cells) => cells.join(' '));
    for (const [index, name] of names.entries()) {
      const says = (line) => line.includes(name) && new RegExp(`\\b${wanted[index]}\\b`, 'i').test(line);
      expect(
        [stdout.split('\n'), sheetRows, pageRows].map((lines) => lines.some(says)),
        name,
      ).toEqual([true, true, true]);
      const faulted = seen[index].failures > 0 && DRIVE_FAULTS.includes(stories[index].fault.cause);
      if (faulted) expect(standing(name).Verdict ?? '').not.toMatch(/Best|first/);
    }

    const shown = (index, description) =>
      seen[index].completed.has(description) && stories[index].discarded !== description;
    const unlike = TESTS.some(
      (description) =>
        new Set(stories.filter((_, index) => shown(index, description)).map((each) => each.writeThrough))
          .size > 1,
    );
    if (unlike) expect(stdout).toMatch(/not tested alike[^]*writeThrough was/);
  });
  await fc.assert(property, {
    seed: 14,
    numRuns: Number(process.env.DRIVESCORE_COHORTS ?? 12),
    endOnFailure: true,
  });
  expect([...met].sort()).toEqual(['fail', 'incomplete', 'pass', 'unchecked']);
});
