import { z } from 'zod';
import { FIGURE_NAMES } from './columns.js';

export const ANSWER_CHARTS = ['figure', 'course', 'latencies'] as const;

/** A test's part in answering a question. The tests with one question make one table and one chart. */
export const answerSchema = z.object({
  question: z.string(),
  figures: z.array(z.enum(FIGURE_NAMES)).min(1).describe('The first is charted.'),
  at: z.union([z.number(), z.string()]).optional().describe("Its place along the axis. Default: the test's description."),
  axis: z.string().optional(),
  line: z.string().optional().describe('Each later line is also given as its difference from the first.'),
  chart: z.enum(ANSWER_CHARTS).optional(),
  enough: z.string().optional().describe('What to call the first place that comes near the best.'),
});
export type Answer = z.infer<typeof answerSchema>;
