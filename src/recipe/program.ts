import type { Figures } from '../model/results/columns.js';
import type { PreparationMethod } from '../model/results/steady-state.js';
import type { Step } from '../model/workload/steps.js';

/** What a recipe may know of the target. It is the same in both passes. */
export interface TargetFacts {
  kind: 'disk' | 'volume' | 'directory' | 'file' | 'simulated' | 'unknown';
  path: string;
  model: string;
  isSsd: boolean;
  isHdd: boolean;
  capacityBytes: number;
  sectorBytes: number;
  /** Whether health counters can be read. */
  supportsSmart: boolean;
  canPurge: boolean;
  /** How many `placement` tags reach the drive; 0 if it cannot place. */
  placementTags: number;
  maxStreams: number;
}

export interface SourceLocation {
  file: string;
  line?: number;
  /** What the file's language calls our options, for error messages. */
  spellings?: ReadonlyMap<string, string>;
}

/** What every recipe language runs against: once for the plan, and once more for the run. */
export interface RecipeHost {
  readonly pass: 'plan' | 'run';
  readonly target: TargetFacts;
  /** The run's options, under the camel-case names of their flags. */
  readonly options: Readonly<Record<string, unknown>>;
  /** What the recipe that is running, or one that includes it, asks for. */
  readonly preparation?: PreparationMethod;
  /** The run's results directory, which does not exist yet in the plan pass. */
  readonly outputDirectory: string;
  /** On resume: for a shipped recipe's path, the copy of it as it was when the run began. */
  readonly standIns?: ReadonlyMap<string, string>;
  /** Ends a program that runs in another process. */
  readonly signal: AbortSignal;
  /**
   * Checks `options`, which are spelt as in a TypeScript recipe, and queues the step. It resolves to the `Total` row
   * of each test that the step ran. Bad options throw an InputError that begins with the location; the plan
   * pass keeps those for its end, and gives placeholders meanwhile.
   * A test that runs out of turn gives `laterBy`: how many places after its turn it stands in reports.
   */
  step(kind: Step['kind'], options: unknown, at: SourceLocation, laterBy?: number): Promise<Figures[]>;
  /** Tells the user, once, in the plan pass. */
  warn(message: string, at: SourceLocation): void;
  /** Names a file that the recipe is made of: it is stored with the results, checked on resume and shipped to hosts. */
  usesFile(path: string): void;
}

/** A loaded recipe, of any language. */
export type RecipeProgram = (host: RecipeHost) => Promise<void>;

export function formatLocation({ file, line }: SourceLocation): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** The host, as seen from one step of the recipe. */
export interface StepOrigin {
  at: SourceLocation;
  warn(message: string): void;
  usesFile(path: string): void;
}
