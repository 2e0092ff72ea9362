// What the recipes that descend from StorScore's suites have in common. Its I/O is write-through.

/** A test that is prepared as usual for the target, and measured for an hour. */
export const hourLong = { warmupTime: '60s', runTime: '1h', writeThrough: true } as const;

/** A test that finds the drive as the step before left it. */
export const unprepared = {
  purge: false,
  initialize: false,
  precondition: false,
  writeThrough: true,
} as const;
