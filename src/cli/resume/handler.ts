import { resume } from '../../api/resume.js';
import { isRackDirectory } from '../../rack/record.js';
import { attend } from '../run/attend.js';
import { CONTROL_FLAGS, givenFlags } from '../run/flags.js';

export async function resumeCommand(argv: Record<string, unknown>): Promise<void> {
  if (isRackDirectory(String(argv.directory))) return (await import('./resume-rack.js')).resumeRack(argv);
  const options = { ...givenFlags(argv, CONTROL_FLAGS), directory: String(argv.directory) };
  await attend((hooks) => resume(options, hooks), argv.verbose === true, 'stopOnStep' in options);
}
