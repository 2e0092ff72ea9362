import { formatBlockSize } from '../../model/units.js';
import { checkOptions } from '../options/check-options.js';
import { type MatrixOptions, matrixOptions, type TestOptions } from '../options/step-options.js';

/** Named as StorScore names them, so that old and new results line up in one report. */
export function* matrixTests(options: MatrixOptions): Iterable<TestOptions> {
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
