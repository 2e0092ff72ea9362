// lib/demand-intensity.ts says where the test departs from SNIA's.
import { recipe } from 'drivescore';
import { jesd219 } from './lib/common.js';
import { demandIntensity } from './lib/demand-intensity.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe((context) => demandIntensity(context, 'Composite', jesd219(context.target)), {
  question: QUESTIONS.standard,
  purpose: "After SNIA's composite workload: the operating points under JESD219's sizes and zones",
});
