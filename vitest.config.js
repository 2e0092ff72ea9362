import { defineConfig } from 'vitest/config';

/** With DRIVESCORE_NO_SKIPS set, as in CI, a test that lacks its rig, tool or samples fails the run. */
const failOnSkip = {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    for (const test of skipped) console.error(`Skipped, which CI does not allow: ${test.fullName}`);
    if (skipped.length > 0) process.exitCode = 1;
  },
};

export default defineConfig({
  test: {
    reporters: process.env.DRIVESCORE_NO_SKIPS ? ['default', failOnSkip] : ['default'],
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: ['test/rigs/**'],
          testTimeout: 60_000,
          // Loading the source again for each file would take a third of the time.
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
        },
      },
      {
        test: {
          name: 'rigs',
          include: ['test/rigs/**/*.test.ts'],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
