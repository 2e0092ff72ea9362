import type { Figures } from '../model/results/columns.js';
import type { PreparationMethod } from '../model/results/steady-state.js';
import type * as Options from './options/step-options.js';
import type { TargetFacts } from './program.js';

/** The steps of a recipe. They run one at a time in call order, also when an `await` is forgotten. */
export interface RecipeContext {
  /** Prepares the target, measures a workload, and gives the `Total` row by column name. */
  test(options: Options.TestOptions): Promise<Figures>;
  /** A test for each combination of access pattern, write percentage, block size and depth. */
  matrix(options: Options.MatrixOptions): Promise<Figures[]>;
  /** SNIA's loop: every cell once a round, until the tracked cells are steady. Gives a row per cell. */
  rounds(options: Options.RoundsOptions): Promise<Figures[]>;
  /** Measures the I/Os of a trace. */
  replay(options: Options.ReplayOptions): Promise<Figures>;
  purge(): Promise<void>;
  initialize(options?: Options.InitializeOptions): Promise<void>;
  precondition(options: Options.PreconditionOptions): Promise<void>;
  idle(time: number | string): Promise<void>;
  /** Runs a command to its end. A failure stops the run. */
  exec(command: string | string[] | Options.ExecOptions): Promise<void>;
  /** Starts something that runs beside the following tests. */
  background(options: Options.BackgroundOptions): Promise<void>;
  stopBackground(): Promise<void>;
  /** Runs another recipe: a path from this file, a shipped recipe's name, or an imported recipe. */
  include(recipe: string | Recipe): Promise<void>;
  readonly target: TargetFacts;
  /** The run's options, under the camel-case names of their flags. */
  readonly options: Readonly<Record<string, unknown>>;
  /** True in the plan pass, where no step runs and results are placeholders. */
  readonly planning: boolean;
}

export interface Recipe {
  readonly steps: (context: RecipeContext) => unknown;
  /** One line, for `drivescore recipes`. */
  readonly purpose?: string;
  /** What it helps to answer. `drivescore recipes` groups by this. */
  readonly question?: string;
  /** For its steps that name none. `--preparation` wins. Default `strict`. */
  readonly preparation?: PreparationMethod;
}

/** The default export of a recipe file. */
export function recipe(steps: Recipe['steps'], about: Omit<Recipe, 'steps'> = {}): Recipe {
  return { ...about, steps };
}
