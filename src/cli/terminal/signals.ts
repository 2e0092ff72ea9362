import { Interrupted } from '../../model/errors.js';
import { say } from './messages.js';

/** A run lasts days: only a request to stop may stop it, and then it cleans up first. */
export function watchSignals(): AbortSignal {
  const controller = new AbortController();
  let requests = 0;
  const stop = (): void => {
    requests++;
    // npm and sudo pass on a signal that we also got from the terminal, so one key press can count twice.
    if (requests === 3) say('Still cleaning up. Press Ctrl-C again to quit without it.');
    if (requests > 3) process.exit(130);
    controller.abort(new Interrupted('Interrupted.'));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGBREAK', stop);
  // On Windows it means that the console was closed, and that the process will be ended within seconds.
  process.on('SIGHUP', process.platform === 'win32' ? stop : () => undefined);
  return controller.signal;
}
