import { z } from 'zod';
import { FILESYSTEMS } from '../device/device.js';
import { BACKEND_NAMES } from '../engine/engine.js';
import { PURGE_METHODS } from '../model/results/results.js';
import { checkOptions } from '../recipe/options/check-options.js';
import { preparationOption, steadyStateOptions } from '../recipe/options/steady-options.js';
import {
  choice,
  cpuList,
  flag,
  percent,
  positivePercent,
  positiveTime,
  size,
  text,
  time,
  wholeNumber,
} from '../recipe/options/values.js';

const path = z.string('must be a path').min(1, 'must be a path');
const steady = steadyStateOptions.shape;
const stepNumber = wholeNumber(1, 1e6).optional();
const WINDOWS_DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const directoryName = text.refine(
  (name) =>
    !WINDOWS_DEVICE_NAME.test(name) &&
    !/[\p{Cc}/\\:*?"<>|]|^\.|[. ]$/u.test(name) &&
    Buffer.byteLength(name) <= 200,
  'must be a plain directory name, without / \\ : * ? " < > | or a leading dot, and not one that Windows reserves, such as NUL',
);

const runOptions = z.strictObject({
  target: path,
  recipe: path.optional(),
  size: size.optional(),
  results: path.default('results'),
  testId: directoryName.optional(),
  testIdPrefix: directoryName.optional(),
  copyTo: path.optional(),
  yes: flag.default(false),
  expectId: text.optional(),
  preparation: preparationOption,
  purge: flag.default(true),
  initialize: flag.default(true),
  precondition: flag.default(true),
  testTimeOverride: positiveTime.optional(),
  warmupTimeOverride: time.optional(),
  demoMode: flag.default(false),
  compressibility: percent.optional(),
  activeRange: positivePercent.optional(),
  partitionSize: size.optional(),
  targetType: choice(['auto', 'ssd', 'hdd']).default('auto'),
  rawDisk: flag.default(false),
  filesystem: choice(FILESYSTEMS).optional(),
  purgeMethod: choice(PURGE_METHODS).optional(),
  steadyState: steady.rule,
  steadyRoundTime: steady.roundTime,
  steadyMaxRounds: steady.maxRounds,
  steadyMaxTime: steady.maxTime,
  steadyWindow: steady.window,
  steadyTolerance: steady.tolerance,
  cpus: cpuList.optional(),
  ioGenerator: choice(['native', 'fio', 'diskspd']).default('native'),
  ioGeneratorArgs: z.union([z.string(), z.array(z.string())]).optional(),
  ioBackend: choice(BACKEND_NAMES).optional(),
  poll: flag.optional(),
  ioTimeout: positiveTime.optional(),
  collectHealth: flag.default(true),
  collectPower: flag.default(true),
  deviceTable: path.optional(),
  limits: path.optional(),
  dataSheet: path.optional(),
  seed: wholeNumber(0, 2 ** 32 - 1).optional(),
  keepGoing: flag.default(false),
  startOnStep: stepNumber,
  stopOnStep: stepNumber,
  experimental: flag.default(false),
});

/** The flags of `drivescore run`, in camel case; `--no-purge` is `purge: false`. docs/commands.md explains each. */
export type RunOptions = z.input<typeof runOptions>;
export type RunSettings = z.output<typeof runOptions> & { recipe: string };

export function toSettings(options: unknown): RunSettings {
  const settings = checkOptions(
    runOptions,
    options,
    (key) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
  );
  return {
    ...settings,
    recipe: settings.recipe ?? (settings.dataSheet === undefined ? 'quick' : 'data-sheet'),
  };
}
