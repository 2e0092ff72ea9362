import { z } from 'zod';
import { ANSWER_CHARTS } from '../../model/results/answer.js';
import { parseFigureName } from '../../model/results/figure-names.js';
import { choice, parsed, text } from './values.js';

export const answerOption = z.strictObject({
  question: text.describe('Tests with one question make one table and one chart.'),
  figures: z
    .array(
      parsed((name) => parseFigureName(String(name)), "'IOPS Total'"),
      'must be an array of column names',
    )
    .min(1, 'must not be empty')
    .describe('The columns that answer it. The first is charted.'),
  at: z
    .union([z.number(), text], 'must be a number or a label')
    .optional()
    .describe('Its place on the axis. Default: its description.'),
  axis: text.optional().describe('What `at` is.'),
  line: text.optional().describe('Later lines are also shown as differences from the first.'),
  chart: choice(ANSWER_CHARTS)
    .optional()
    .describe("`'figure'` (default), the `'course'` of MB/s, or a histogram of `'latencies'`."),
  enough: text.optional().describe('Reports, under this name, the first `at` within 10% of the best.'),
});
