// The public API. Whatever is exported here keeps working in every later release.
export { recipe, type Recipe, type RecipeContext } from './recipe/dsl.js';
export type { TargetFacts } from './recipe/program.js';
export type {
  BackgroundOptions,
  ExecOptions,
  InitializeOptions,
  MatrixOptions,
  PreconditionOptions,
  ReplayOptions,
  RoundsOptions,
  TestOptions,
} from './recipe/options/step-options.js';
export type { StreamOptions } from './recipe/options/stream-options.js';
export type { Figures } from './model/results/columns.js';

export { plan, run } from './api/run.js';
export { resume, type ResumeOptions } from './api/resume.js';
export type { RunHooks, RunOutcome } from './api/execute.js';
export type { RunOptions } from './runner/options.js';
export type { Plan, PlannedStep } from './runner/plan/plan.js';
export type { RunEvent } from './runner/status.js';

export { createReport, type ReportOptions, type ReportOutcome } from './report/create.js';
export { compare, type CompareOptions, type ComparedFigure, type CompareOutcome } from './report/compare.js';
export { readResults, type RunFigures, type TestFigures } from './report/read-results.js';

export { InputError, RunError } from './model/errors.js';
