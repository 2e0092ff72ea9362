import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drivescore } from '../../support/cli.js';
import { isLinux } from '../../support/needs.js';
import { isRunning, untilSaid } from '../../support/processes.js';
import { storedRun, storedTests, writeRecipe } from '../../support/recipes.js';
import { scratchDirectory } from '../../support/scratch.js';

function start(body) {
  const [cwd, target] = [scratchDirectory(), scratchDirectory()];
  const flags = ['--target', target, '--size', '8M', '--no-precondition', '--test-id', "it's"];
  const child = drivescore(['run', writeRecipe(body, cwd), ...flags], { cwd });
  return { child, cwd, target, directory: join(cwd, 'results', "it's") };
}

async function startLongRun() {
  const started = start(`await test({ ...w, description: 'short' });
    await background({ description: 'tree', command: 'sleep 300 & echo $! > pid.new; mv pid.new pid; wait' });
    await test({ ...w, description: 'long', runTime: '5m' });`);
  await untilSaid(started.child, /long \| measure/);
  const pidFile = join(started.cwd, 'pid');
  await expect.poll(() => existsSync(pidFile), { timeout: 20_000 }).toBe(true);
  return { ...started, grandchild: Number(readFileSync(pidFile, 'utf8')) };
}

test.skipIf(!isLinux).each(['SIGINT', 'SIGTERM'])('%s cleans up, and says how to resume', async (signal) => {
  const { child, target, directory, grandchild } = await startLongRun();
  process.kill(child.pid, signal);
  const { exitCode, stderr } = await child;
  expect(exitCode).toBe(130);
  expect(stderr).toContain(`drivescore resume '${directory.replace("'", "'\\''")}'`);
  expect(isRunning(grandchild)).toBe(false);
  expect(readdirSync(target)).toEqual([]);
  expect(storedRun(directory).status).toBe('interrupted');
  expect(storedTests(directory).map(({ description }) => description)).toEqual(['short']);
});

test.skipIf(!isLinux)(
  'after SIGKILL nothing keeps running, and the report says that the run is not whole',
  async () => {
    const { child, cwd, directory, grandchild } = await startLongRun();
    process.kill(child.pid, 'SIGKILL');
    await child;
    await expect.poll(() => isRunning(grandchild), { timeout: 20_000 }).toBe(false);
    const { stdout, stderr } = await drivescore(['report', directory, '-o', 'out.csv'], { cwd });
    expect(stdout + stderr).toContain('in progress or was cut short');
  },
);

test.skipIf(!isLinux)('closed output and a hang-up do not end a run', async () => {
  const { child, directory } = start(
    "for (const description of 'ab') await test({ ...w, description, runTime: 0.5 });",
  );
  await untilSaid(child, /measure/);
  child.stdout.destroy();
  child.stderr.destroy();
  process.kill(child.pid, 'SIGHUP');
  expect((await child).exitCode).toBe(0);
  expect(storedTests(directory).map(({ status }) => status)).toEqual(['complete', 'complete']);
});
