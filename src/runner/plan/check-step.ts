import { InputError } from '../../model/errors.js';
import type { Warning } from '../../model/results/warnings.js';
import type { ReplayStep, Reported, RoundsStep, Step, TestStep } from '../../model/workload/steps.js';
import type { Stream } from '../../model/workload/workload.js';
import { findTool } from '../../system/tool.js';
import { prepareReplay } from '../../trace/replay.js';
import type { Equipment } from '../equipment.js';
import { checkLoad, checkShares, type LoadCheck } from './check-load.js';
import { applyOverrides } from './overrides.js';

/** One test of a step: what will become one results file. */
export interface CheckedTest extends Reported, LoadCheck {
  ordinal: number;
  streams: Stream[];
}

export type Replay = Awaited<ReturnType<typeof prepareReplay>>;

/** What was wrapped, aligned or skipped. It is whole only once `feeds` has been told the regions' sizes. */
export function replayNotes({ notes }: Replay): Warning[] {
  return notes.map((detail) => ({ kind: 'note', detail }));
}

export type MeasuredStep =
  | (TestStep & { tests: [CheckedTest] })
  | (RoundsStep & { tests: CheckedTest[] })
  | (ReplayStep & { tests: [CheckedTest]; replay: Replay });

export type CheckedStep =
  | MeasuredStep
  | (Extract<Step, { kind: 'precondition' }> & { check: LoadCheck })
  | Exclude<Step, { kind: MeasuredStep['kind'] | 'precondition' }>;

/** Applies the run's flags to each step, holds it against the target, and numbers its tests. One for each pass. */
export class StepChecker {
  readonly #descriptions = new Set<string>();
  #backgroundWriter: string | undefined;
  #beside: Stream[] = [];

  constructor(private readonly equipment: Equipment) {}

  /** The ordinal that the next test will get. */
  get nextOrdinal(): number {
    return this.#descriptions.size + 1;
  }

  async check(original: Step): Promise<CheckedStep> {
    const { equipment } = this;
    const step = applyOverrides(original, equipment);
    switch (step.kind) {
      case 'test':
        if (step.endEarly && !equipment.engine.continuous) {
          throw new InputError(
            'endEarly needs live progress, which this generator cannot give. Use --io-generator native.',
          );
        }
        return { ...step, tests: [this.#test(step, step.streams, { ...step, record: step.recordTrace })] };
      case 'rounds':
        return { ...step, tests: step.cells.map((cell) => this.#test(cell, cell.streams, step)) };
      case 'replay': {
        const replay = await prepareReplay(step, equipment.device.identity.sectorBytes);
        const test = this.#test(step, replay.streams, { ...step, shares: replay.shares, replay: true });
        return { ...step, replay, tests: [test] };
      }
      case 'precondition':
        return { ...step, check: checkLoad(step.streams, { ...step, unmeasured: true }, equipment) };
      case 'initialize':
        checkShares(step.streams, step.percentUsed, equipment);
        return step;
      case 'exec':
        checkProgram(step.command);
        return step;
      case 'background':
        if (step.task.kind === 'command') checkProgram(step.task.command);
        if (step.task.kind === 'load') this.#backgroundLoad(step.task.stream);
        return step;
      case 'stopBackground':
        this.#backgroundWriter = undefined;
        this.#beside = [];
        return step;
      default:
        return step;
    }
  }

  #backgroundLoad(stream: Stream): void {
    const { skipped } = checkLoad([stream], { percentUsed: 100, unmeasured: true }, this.equipment);
    if (skipped) throw new InputError(`${skipped}. Use a larger one.`);
    const { writePercentage, trimPercentage, verify } = stream.workload;
    if (verify)
      throw new InputError(
        'a background load cannot verify, since the test writes over its blocks. Remove verify.',
      );
    if (writePercentage + trimPercentage > 0) this.#backgroundWriter = stream.name;
    this.#beside.push(stream);
  }

  #test(
    reported: Reported & { laterBy?: number },
    streams: Stream[],
    use: Parameters<typeof checkLoad>[1],
  ): CheckedTest {
    const { description, limits, discardResults, answer, fitted } = reported;
    if (this.#descriptions.has(description)) {
      throw new InputError(
        `another test is already described as "${description}". Give each its own description.`,
      );
    }
    if (this.#backgroundWriter !== undefined && streams.some(({ workload }) => workload.verify)) {
      throw new InputError(
        `verify cannot run while "${this.#backgroundWriter}" writes over its blocks. Call stopBackground() first.`,
      );
    }
    const ordinal = this.nextOrdinal + (reported.laterBy ?? 0);
    this.#descriptions.add(description);
    return {
      ordinal,
      description,
      limits,
      discardResults,
      answer,
      fitted,
      streams,
      ...checkLoad(streams, { ...use, beside: this.#beside }, this.equipment),
    };
  }
}

/** A path may be made by an earlier step, so only a bare name is looked for. */
function checkProgram(command: string | string[]): void {
  const program = typeof command === 'string' ? undefined : command[0]!;
  if (program !== undefined && !/[\\/]/.test(program) && findTool(program) === undefined) {
    throw new InputError(`the program "${program}" is not installed. Install it, or give its path.`);
  }
}
