import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { errorCodeOf, InputError, IoFault, messageOf, RunError } from '../model/errors.js';
import {
  FORMAT_VERSION,
  type RunRecord,
  type TestResult,
  testResultSchema,
} from '../model/results/results.js';
import { MIB } from '../model/units.js';
import { describeFileError } from '../system/file-errors.js';
import { renamePatiently, TEMPORARY_SUFFIX, writeAtomically } from '../system/write-atomically.js';
import { RUN_FILE, testFileName } from './file-names.js';
import { DamagedFile, readTestResult, testFiles } from './read-run.js';

/** Space held back while a run is live, and given up to store the last result if the disk fills. */
const RESERVE_FILE = '.reserve';
const RESERVE_BYTES = 2 * MIB;

const isDiskFull = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT'].includes(errorCodeOf((error as Error).cause) ?? '');
const recordText = (record: RunRecord): string => `${JSON.stringify(record, undefined, 2)}\n`;

/** Keeps a file under a name that no earlier attempt has taken, and gives that name. */
async function setAside(file: string, why: 'failed' | 'damaged'): Promise<string> {
  let kept = `${file}.${why}`;
  for (let attempt = 2; existsSync(kept); attempt++) kept = `${file}.${attempt}.${why}`;
  await renamePatiently(file, kept);
  return basename(kept);
}

/** The only writer of a results directory. A finished test's file is never written again. */
export class RunWriter {
  /** Complete and skipped tests. A failed test is not finished: resume runs it again. */
  readonly #finished = new Map<number, string>();
  readonly #failed = new Map<number, string>();

  #writes = 0;

  private constructor(
    readonly directory: string,
    private record: RunRecord,
  ) {}

  /** The directory appears with its run.json in it or not at all, so whatever exists can be resumed. */
  static async create(directory: string, record: RunRecord): Promise<RunWriter> {
    const temporary = join(dirname(directory), `.${basename(directory)}.${process.pid}${TEMPORARY_SUFFIX}`);
    try {
      await mkdir(temporary, { recursive: true });
      await writeAtomically(join(temporary, RUN_FILE), recordText(record));
      await renamePatiently(temporary, directory);
    } catch (error) {
      await rm(temporary, { recursive: true, force: true }).catch(() => undefined);
      if (existsSync(directory)) throw alreadyExists(directory);
      throw error instanceof RunError ? error : new RunError(describeFileError('create', directory, error));
    }
    return new RunWriter(directory, record).#withReserve();
  }

  /** For resume. A damaged result is set aside, never deleted, and its test runs again. */
  static async reopen(
    directory: string,
    record: RunRecord,
    warn: (message: string) => void,
  ): Promise<RunWriter> {
    const writer = new RunWriter(directory, record);
    for (const name of await readdir(directory)) {
      if (name.startsWith('.') && name.endsWith(TEMPORARY_SUFFIX))
        await rm(join(directory, name), { force: true });
    }
    for (const [ordinal, file] of testFiles(directory)) {
      try {
        (readTestResult(file).status === 'failed' ? writer.#failed : writer.#finished).set(ordinal, file);
      } catch (error) {
        if (!(error instanceof DamagedFile)) throw error;
        const kept = await setAside(file, 'damaged');
        warn(`${file} is damaged, so its test runs again. The file is kept as ${kept}.`);
      }
    }
    await writer.update({ formatVersion: FORMAT_VERSION, status: 'running', finishedAt: undefined });
    return writer.#withReserve();
  }

  async #withReserve(): Promise<this> {
    const path = join(this.directory, RESERVE_FILE);
    try {
      // Random, so that a compressing filesystem really holds the space.
      await writeFile(path, randomBytes(RESERVE_BYTES));
    } catch (error) {
      await this.#dropReserve();
      throw new RunError(describeFileError('write results to', this.directory, error));
    }
    return this;
  }

  #dropReserve(): Promise<void> {
    return rm(join(this.directory, RESERVE_FILE), { force: true }).catch(() => undefined);
  }

  isFinished(ordinal: number): boolean {
    return this.#finished.has(ordinal);
  }

  finishedTest({
    ordinal,
    description,
  }: Pick<TestResult, 'ordinal' | 'description'>): TestResult | undefined {
    const file = this.#finished.get(ordinal);
    const test = file === undefined ? undefined : readTestResult(file);
    if (!test || test.description === description) return test;
    throw new InputError(
      `Test ${ordinal} is now "${description}", but "${test.description}" is stored. The recipe does not give the same steps twice: start a new run.`,
    );
  }

  async writeTest(test: TestResult): Promise<void> {
    this.#writes++;
    const name = testFileName(test.ordinal, test.description);
    const text = `${JSON.stringify(test)}\n`;
    const failed = this.#failed.get(test.ordinal);
    if (failed !== undefined) await setAside(failed, 'failed');
    try {
      await writeAtomically(join(this.directory, name), text);
    } catch (error) {
      throw await this.#rescue(test, name, text, error);
    }
    const checked = testResultSchema.safeParse(JSON.parse(text));
    if (!checked.success) {
      const { path, message } = checked.error.issues[0]!;
      throw new RunError(
        `${name} was stored, but "${path.join('.')}" in it is not valid (${message}). Please report this bug.`,
      );
    }
  }

  /** Gets a finished test onto some disk, and says why the run must stop. */
  async #rescue(test: TestResult, name: string, text: string, error: unknown): Promise<RunError> {
    const path = join(this.directory, name);
    const attempt = (work: Promise<unknown>): Promise<boolean> =>
      work.then(
        () => true,
        () => false,
      );
    await this.#dropReserve();
    if (isDiskFull(error) && (await attempt(writeAtomically(path, text)))) {
      return new RunError(
        `The disk that holds ${this.directory} is full. "${test.description}" was stored in space held back for that. Free some space.`,
      );
    }
    const elsewhere = join(await mkdtemp(join(tmpdir(), 'drivescore-rescued-')).catch(() => tmpdir()), name);
    const rescued = await attempt(writeAtomically(elsewhere, text));
    const message = `${messageOf(error)}${rescued ? ` The result is saved as ${elsewhere}: copy it into ${this.directory} to keep it.` : ''}`;
    // The results' disk is not the drive under test, so its trouble is no fault of the drive's.
    const failure =
      test.failure ??
      ({
        cause: isDiskFull(error) ? 'disk-full' : 'incomplete',
        message,
        time: new Date().toISOString(),
      } as const);
    const { formatVersion, ordinal, description } = test;
    const failedTest: TestResult = {
      formatVersion,
      ordinal,
      description,
      status: 'failed',
      failure,
      discarded: test.discarded,
      healthDamage: test.healthDamage,
      limits: test.limits,
      streams: [],
      warnings: [],
    };
    await attempt(writeAtomically(path, JSON.stringify(failedTest)));
    return new RunError(message);
  }

  /** Does a step's work. Its failure stays on record, also once a later attempt has succeeded. */
  async attempt<Value>(step: number, work: () => Promise<Value>): Promise<Value> {
    const [failures, writes] = [this.record.stepFailures ?? [], this.#writes];
    let value: Value;
    try {
      value = await work();
    } catch (error) {
      // Where the step stored a test, that file says how it ended.
      if (!(error instanceof RunError) || this.#writes > writes) throw error;
      const cause = error instanceof IoFault ? error.details.cause : undefined;
      const stepFailures = [...failures, { step, cause, message: messageOf(error) }];
      await this.update({ stepFailures }).catch(() => undefined);
      throw error;
    }
    if (failures.some((each) => each.step === step && !each.redone)) {
      const stepFailures = failures.map((each) => (each.step === step ? { ...each, redone: true } : each));
      await this.update({ stepFailures });
    }
    return value;
  }

  get firstHealth(): RunRecord['health'] {
    return this.record.health;
  }

  async update(changes: Partial<RunRecord>): Promise<void> {
    this.record = { ...this.record, ...changes };
    await writeAtomically(join(this.directory, RUN_FILE), recordText(this.record));
  }

  async finish(status: Exclude<RunRecord['status'], 'running'>, startOnStep = 1): Promise<void> {
    await this.#dropReserve();
    let { plan } = this.record;
    if (status === 'complete') {
      // A recipe that looks at its results may rightly have run fewer tests than it planned.
      const stored = testFiles(this.directory);
      plan = plan?.filter(({ ordinal, step }) => stored.has(ordinal) || step < startOnStep);
    }
    await this.update({ plan, status, finishedAt: new Date().toISOString() });
  }
}

export function alreadyExists(directory: string): InputError {
  return new InputError(
    `${directory} already exists, and a run never writes into another. Choose another --test-id, or continue it with "drivescore resume".`,
  );
}
