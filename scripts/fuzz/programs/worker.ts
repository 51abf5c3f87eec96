/** The entry of the thread that runs trials, one after the other. */
import { parentPort } from 'node:worker_threads';
import { runTrial } from './trial.js';

parentPort?.on('message', ([subject, simulatorSeconds]: Parameters<typeof runTrial>) => {
  void runTrial(subject, simulatorSeconds).then((outcome) => parentPort?.postMessage(outcome));
});
