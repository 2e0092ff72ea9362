/**
 * The settings that may differ between runs that are compared. Any other, also one that is added later, makes two
 * tests unlike. They are named as they are stored: a step's or a stream's by its key, and a run's by its flag.
 */
export const HARMLESS_SETTINGS: ReadonlySet<string> = new Set([
  // They name a test or judge it, and do not change what it does.
  ...['description', 'name', 'limits', 'discardResults', 'answer', 'fitted', 'laterBy', 'recordTrace', 'timeoutSeconds'],
  ...['--limits', '--data-sheet', '--device-table', '--collect-health', '--collect-power'],
  // Where it ran, and where its results went.
  ...['cpus', '--cpus', '--seed', '--target', '--expect-id', '--recipe'],
  ...['--results', '--test-id', '--test-id-prefix', '--copy-to'],
  // How the run was driven.
  ...['--yes', '--keep-going', '--start-on-step', '--stop-on-step', '--io-timeout', '--experimental'],
  // What they change is compared: a test's own settings, or its generator and purge method.
  ...['--test-time-override', '--warmup-time-override', '--compressibility', '--preparation'],
  ...['--io-generator', '--purge-method'],
]);

/** A recipe may size these by the drive, so they are alike where they are the same share of each capacity. */
export const SCALED_SETTINGS: ReadonlySet<string> = new Set([
  ...['startBytes', 'lengthBytes', 'ioLimitBytes', 'rateLimit', 'think', 'range'],
]);

/** A test may say that these options were fitted to the drive. Each stands for these stored settings. */
export const FITTED_SETTINGS = {
  rateLimit: ['rateLimit'],
  queueDepth: ['queueDepth', 'threads'],
  burst: ['think'],
  placement: ['placement'],
} as const;
