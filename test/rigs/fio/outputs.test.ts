// Real runs of fio, each printed in all its formats, which must give the same figures to the digits that each has.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { completionPercentiles } from '../../../src/model/results/figures.js';
import { expectWithin } from '../../support/closeness.js';
import { hasTools, isLinux } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';
import { reportedRows, toolTests } from '../../support/tool-outputs.js';

async function fio(flags) {
  const cwd = scratchDirectory();
  const common =
    '--output-format=normal,terse,json --output=out --filename=f --size=8m --direct=1 --runtime=1 --time_based';
  await execa('fio', `${common} ${flags}`.split(' '), { cwd });
  const all = readFileSync(join(cwd, 'out'), 'utf8');
  const [json, terse] = [/^\{.*?^\}\n/gms, /^[2-5];.*\n/gm];
  return {
    cwd,
    json: all.match(json).join(''),
    terse: all.match(terse).join(''),
    text: all.replace(json, '').replace(terse, ''),
  };
}

const figuresOf = (output) =>
  toolTests(output).map(({ total, streams }) => ({ ...total, ...completionPercentiles(streams) }));

/** Text and terse round latencies to microseconds, and text to milliseconds where all of a line's are above 2. */
function slackOf(column, value, figures) {
  if (!/Latency|Percentile/.test(column)) return 1e-9 * value;
  const coarse = ['Read', 'Write', 'Flush'].some((scope) => figures[`Min Latency ${scope}`] > 1.5);
  return column.startsWith('Avg') ? (coarse ? 0.006 : 1e-5) : coarse ? 1 : 0.001 + 1e-4 * value;
}

test.skipIf(!isLinux || !hasTools('fio')).each([
  ['--name=a --rw=randrw --ioengine=libaio --iodepth=8 --rate_iops=2000 --lat_percentiles=1', 1],
  ['--name=a --rw=write --bs=64k --fdatasync=2 --rate_iops=100 --terse-version=5', 1],
  ['--name=a --rw=randrw --unified_rw_reporting=1 --rate_iops=500 --terse-version=2', 1],
  ['--name=a --rw=randread --numjobs=2 --rate_iops=500 --name=b --stonewall --rw=write --rate_iops=200', 2],
  ['--group_reporting --name=w --rw=write --rate_iops=100 --name=r --rw=randread --rate_iops=900', 1],
  ['--status-interval=1 --name=a --runtime=3 --rw=randread --rate_iops=500 --terse-version=4', 1],
])('%s', async (flags, testCount) => {
  const { json, terse, text } = await fio(flags);
  const expected = figuresOf(json);
  expect(expected).toHaveLength(testCount);
  for (const output of [text, terse]) {
    const found = figuresOf(output);
    expect(found).toHaveLength(testCount);
    for (const [index, figures] of expected.entries()) {
      expect(figures['IOPS Total']).toBeGreaterThan(0);
      for (const [column, value] of Object.entries(figures)) {
        // Terse has no flushes, and a percentile of completion is dropped or not by a rounded minimum.
        if (output === terse && column.endsWith('Flush')) continue;
        if (
          column.includes('Percentile') &&
          found[index][column] === undefined &&
          value < 1.1 * figures['Avg Latency Total']
        )
          continue;
        const slack = column === 'Measured QD' ? 0.002 * value : slackOf(column, value, figures);
        expect(Math.abs(found[index][column] - value), column).toBeLessThanOrEqual(slack);
      }
    }
  }
  expect(expected[0]['Avg Latency Flush'] > 0).toBe(flags.includes('fdatasync'));
});

test.skipIf(!isLinux || !hasTools('fio'))("a histogram log gives the run's rate and median", async () => {
  const { cwd, json } = await fio(
    '--name=a --runtime=4 --rw=randread --rate_iops=500 --write_hist_log=x --log_hist_msec=200',
  );
  const [row] = await reportedRows(
    join(
      cwd,
      readdirSync(cwd).find((name) => name.includes('hist')),
    ),
  );
  expectWithin(row['IOPS Total'], 500, 0.2);
  expectWithin(
    row['50th Percentile Total'],
    JSON.parse(json).jobs[0].read.clat_ns.percentile['50.000000'] / 1e6,
    0.2,
  );
});

test.skipIf(!isLinux || !hasTools('fio'))('two runs of one job in a file stay two', async () => {
  const runs = [];
  for (const iops of [300, 400]) runs.push(await fio(`--name=a --rw=randread --rate_iops=${iops}`));
  for (const format of ['json', 'text', 'terse'])
    expect(figuresOf(runs.map((run) => run[format]).join(''))).toEqual(
      runs.flatMap((run) => figuresOf(run[format])),
    );
});
