import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { counters, drive, driveAt, measured, report, savedFile } from '../../support/cohorts.js';

const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 6)]));

describe('scaled scores', () => {
  test('run from 0 for the worst drive to 100 for the best, whatever tests only some ran', async () => {
    const { scores, rows } = await report([
      driveAt('A', { one: 1000, two: 1000, extra: 5 }),
      driveAt('B', { one: 2000, two: 2000 }),
      driveAt('C', { one: 4000, two: 4000 }),
    ]);
    // B is a third of the way up in throughput, and two thirds of the way down in latency.
    expect(scores('General Score')).toEqual(near({ A: 0, B: 50, C: 100 }));
    expect(rows.find((row) => row['Test Description'] === 'extra').Warnings).toContain('not-run-by-all');
  });

  test('keep two drives 0.1% apart near the middle', async () => {
    const { scores } = await report([driveAt('A', { one: 100_000 }), driveAt('B', { one: 100_100 })]);
    expect(scores('General Score')).toEqual({ A: expect.closeTo(47.5, 1), B: expect.closeTo(52.5, 1) });
  });

  test('survive a stray run that shares no test with the others', async () => {
    const { scores } = await report([
      driveAt('A', { one: 1000 }),
      driveAt('B', { one: 2000 }),
      driveAt('Stray', { other: 1 }),
    ]);
    expect(scores('General Score')).toEqual({ ...near({ A: 0, B: 100 }), Stray: null });
  });
});

describe('the Relative Score', () => {
  test('is the weighted geometric mean of ratios to the best', async () => {
    const { scores } = await report([
      drive('A', [measured('one', { iops: 1000, latencyMs: 1 })]),
      drive('B', [measured('one', { iops: 4000, latencyMs: 16 })]),
    ]);
    // Half the weight is on throughput and half on latency.
    expect(scores('Relative Score')).toEqual(near({ A: 100 * Math.sqrt(1 / 4), B: 100 * Math.sqrt(1 / 16) }));
  });

  test('takes the baseline as 100, named by path or by name, and also when it is not among the inputs', async () => {
    const [old, fresh] = [driveAt('Old', { one: 1000 }), driveAt('New', { one: 1500 })];
    for (const [inputs, baseline] of [
      [[fresh], old],
      [[old, fresh], 'Old'],
    ])
      expect((await report(inputs, { baseline })).scores('Relative Score')).toEqual(
        near({ New: 150, Old: 100 }),
      );
    await expect(report([old, fresh], { baseline: 'Olb' })).rejects.toThrow(/not exactly one run.*Old/);
  });

  test('keeps the ratio of two drives when a third is added, even one that lacks a test', async () => {
    const iops = fc.integer({ min: 100, max: 100_000 });
    const tests = (requiredKeys) => fc.record({ a: iops, b: iops, c: iops }, { requiredKeys });
    const whole = tests(['a', 'b', 'c']);
    const property = fc.asyncProperty(whole, whole, tests(['a']), async (first, second, third) => {
      const pair = [driveAt('A', first), driveAt('B', second)];
      const ratio = async (inputs) => {
        const { A, B } = (await report(inputs)).scores('Relative Score');
        return A / B;
      };
      expect(await ratio([...pair, driveAt('C', third)])).toBeCloseTo(await ratio(pair), 9);
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  });

  test('ranks a drive that skipped a test by the rest, with no gain or loss from the gap', async () => {
    const skipped = { formatVersion: 1, description: 'tiny', status: 'skipped', streams: [], warnings: [] };
    const { scores } = await report([
      driveAt('A', { one: 1000, two: 1000, tiny: 100 }),
      driveAt('B', { one: 2000, two: 2000, tiny: 200 }),
      drive('4Kn', [measured('one', { iops: 4000 }), measured('two', { iops: 4000 }), skipped]),
    ]);
    const relative = scores('Relative Score');
    expect([relative['4Kn'] / relative.B, relative.B / relative.A]).toEqual([
      expect.closeTo(2),
      expect.closeTo(2),
    ]);
    expect(scores('Verdict')['4Kn']).toBe('Best overall. Scored without "tiny". "tiny" was skipped.');
  });

  test('compares two drives on the tests that both ran', async () => {
    const { scores } = await report([driveAt('A', { one: 850, extra: 1 }), driveAt('B', { one: 1000 })]);
    expect(scores('Relative Score')).toEqual(near({ B: 100, A: 85 }));
  });

  test('is withheld from a drive that has only a few of the tests', async () => {
    const all = { one: 1000, two: 1000, three: 1000 };
    const { scores } = await report([driveAt('A', all), driveAt('B', all), driveAt('C', { one: 9000 })]);
    expect(scores('Verdict').C).toBe('Not ranked: it lacks "two" and "three".');
  });
});

test('the Endurance Score follows DWPD, or write amplification when a drive has no rated cycles', async () => {
  const host = 8e6;
  const writer = (model, amplification, ratedCycles) =>
    drive(model, [
      measured(
        'writes',
        { writePercentage: 100 },
        { counters: counters({ host, nand: amplification * host, ratedCycles }) },
      ),
    ]);
  const rated = await report([
    writer('A', 2, 3000),
    writer('B', 4, 12_000),
    driveAt('Blind', { writes: 1000 }),
  ]);
  expect(rated.scores('Endurance Score')).toEqual({ ...near({ A: 50, B: 100 }), Blind: null });
  const unrated = await report([writer('A', 2, 3000), writer('B', 4, undefined)]);
  expect(unrated.scores('Endurance Score')).toEqual(near({ A: 100, B: 50 }));
});

test("a policy file's weights give a score of its own, and one named Relative ranks the drives", async () => {
  const inputs = [driveAt('A', { reads: 4000, other: 1000 }), driveAt('B', { reads: 1000, other: 8000 })];
  const policy = 'metrics: { IOPS Total: 1 }\ntests:\n  - { Test Description: "read*", weight: 3 }\n';
  const own = await report(inputs, { policyFiles: [savedFile('Database.yaml', policy)] });
  expect(own.scores('Database Score')).toEqual(near({ A: 75, B: 25 }));
  expect(own.scores('Rank')).toEqual({ B: 1, A: 2 });
  const ranking = await report(inputs, { policyFiles: [savedFile('x.yaml', `name: Relative\n${policy}`)] });
  expect(ranking.scores('Relative Score')).toEqual(near({ A: 100 / 8 ** 0.25, B: 100 / 4 ** 0.75 }));
});

test('a rule or metric of a policy that has no effect is pointed out', async () => {
  const path = savedFile(
    'own.yaml',
    'metrics: { IOPS Total: 1, IOPS Write: 1 }\ntests:\n  - { W Mix: 3, weight: 5 }',
  );
  const { problems } = await report([driveAt('A', { one: 1000 })], { policyFiles: [path] });
  expect(problems).toEqual([
    `${path}:3: this rule matches no test.`,
    expect.stringContaining('"IOPS Write" is not scored'),
  ]);
});

test('Score Details adds up to each scaled score and multiplies to each relative one', async () => {
  const { tables, scores } = await report([
    driveAt('A', { one: 1000, two: 7000, three: 300 }),
    driveAt('B', { one: 2000, two: 3000, three: 900 }),
    driveAt('Gap', { one: 2500, two: 1000 }),
  ]);
  for (const name of ['A', 'B', 'Gap']) {
    const own = tables['Score Details'].filter((row) => row['Display Name'] === name);
    const fold = (column, start, step) => own.flatMap((row) => row[column] ?? []).reduce(step, start);
    expect(fold('Bing Points', 0, (a, b) => a + b)).toBeCloseTo(scores('Bing Score')[name], 9);
    expect(fold('Relative Factor', 100, (a, b) => a * b)).toBeCloseTo(scores('Relative Score')[name], 9);
    expect(fold('Relative Weight', 0, (a, b) => a + b)).toBeCloseTo(1, 9);
  }
});
