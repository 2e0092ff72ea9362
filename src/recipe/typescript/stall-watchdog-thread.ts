import { Session } from 'node:inspector';
import { parentPort, workerData } from 'node:worker_threads';
import { BOUNDS } from '../../model/input-bounds.js';
import { STEPS_FINISHED, STEPS_STARTED } from './stall-watchdog.js';

const counters = workerData as Int32Array;
let lastStarted = 0;
let quietSeconds = 0;
let answered = false;

function stopTheRecipe(): void {
  // A main thread that answers is only waiting. One that does not is spinning, and only the inspector can stop it.
  if (answered) return parentPort!.postMessage('stalled');
  const session = new Session();
  session.connectToMainThread();
  session.post('Runtime.terminateExecution', () => {
    session.disconnect();
    parentPort!.postMessage('stalled');
  });
}

parentPort!.on('message', () => (answered = true));

const timer = setInterval(() => {
  const started = Atomics.load(counters, STEPS_STARTED);
  const active = started !== lastStarted || started !== Atomics.load(counters, STEPS_FINISHED);
  lastStarted = started;
  quietSeconds = active ? 0 : quietSeconds + 1;
  if (quietSeconds < BOUNDS.planStallSeconds) {
    answered = false;
    return parentPort!.postMessage('ping');
  }
  clearInterval(timer);
  stopTheRecipe();
}, 1000);
