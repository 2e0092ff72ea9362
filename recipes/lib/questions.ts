/** The headings of `drivescore recipes`. */
export const QUESTIONS = {
  first: 'Does it work here, and how fast is it?',
  model: 'Which model is best overall?',
  standard: "What does it score in SNIA's tests?",
  latency: 'Does its latency hold under a real load?',
  wear: 'How fast does it wear, and what helps?',
  change: 'How does it take a change of load?',
  method: 'Can the shortcut be trusted on this drive?',
};
