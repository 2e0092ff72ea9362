import { planRackResume } from '../../rack/plan-resume.js';
import { attendRack } from '../rack/attend-rack.js';
import { CONTROL_FLAGS, givenFlags } from '../run/flags.js';

export function resumeRack(argv: Record<string, unknown>): Promise<void> {
  // Without `yes`, each member checks its drive against what was shown.
  const options = {
    ...givenFlags({ ...argv, yes: undefined }, CONTROL_FLAGS),
    directory: String(argv.directory),
  };
  return attendRack((signal) => planRackResume(options, signal), argv);
}
