import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import { formatBlockSize } from '../../model/units.js';
import { writePattern } from '../../model/workload/write-pattern.js';
import { checkOptions } from '../options/check-options.js';
import { type MatrixOptions, matrixOptions, type TestOptions, testOptions } from '../options/step-options.js';
import type { RecipeHost } from '../program.js';
import { toStreams } from './to-streams.js';

/** Named as StorScore names them, so that old and new results line up in one report. */
function* combinations(options: MatrixOptions): Iterable<TestOptions> {
  const checked = checkOptions(matrixOptions, options);
  const { description, accessPatterns, writePercentages, blockSizes, queueDepths, ...shared } = options;
  const prefix = description === undefined ? '' : `${description} `;
  for (const accessPattern of accessPatterns) {
    for (const writePercentage of writePercentages) {
      const readPercentage = Number((100 - writePercentage - (shared.trimPercentage ?? 0)).toFixed(6));
      for (const [index, blockSize] of blockSizes.entries()) {
        const { blockSizeBytes, blockSizes: mix } = checked.blockSizes[index]!;
        const size = mix ? blockSize : formatBlockSize(blockSizeBytes);
        for (const queueDepth of queueDepths) {
          const name = `${readPercentage}-reads-${writePercentage}-writes-${size}-${accessPattern.toLowerCase()}-QD${queueDepth}`;
          yield {
            ...shared,
            description: prefix + name,
            accessPattern,
            writePercentage,
            blockSize,
            queueDepth,
          };
        }
      }
    }
  }
}

export interface MatrixTest {
  test: TestOptions;
  /** Among the matrix's rows, from 0. */
  place: number;
}

/** Tests that need the same state of the drive run together. The first stays first, which resume relies on. */
function byState(tests: readonly MatrixTest[]): MatrixTest[] {
  const groups = new Map<string, MatrixTest[]>();
  for (const each of tests) {
    const pattern = writePattern(toStreams(checkOptions(testOptions, each.test)));
    if (!groups.get(pattern)?.push(each)) groups.set(pattern, [each]);
  }
  return [...groups.values()].flat();
}

/** In the order in which they run. */
export function matrixTests(
  options: MatrixOptions,
  host: Pick<RecipeHost, 'options' | 'preparation'>,
): MatrixTest[] {
  const tests: MatrixTest[] = [];
  for (const test of combinations(options)) {
    if (tests.push({ test, place: tests.length }) > BOUNDS.steps)
      throw new InputError(`the matrix has more than ${BOUNDS.steps} steps. Give it shorter lists.`);
  }
  const fast = (host.options.preparation ?? options.preparation ?? host.preparation) === 'fast';
  // A test that is not prepared afresh inherits from the one before, so there the order is the user's.
  const afresh = ![options.purge, options.initialize, options.precondition].includes(false);
  return fast && afresh ? byState(tests) : tests;
}
