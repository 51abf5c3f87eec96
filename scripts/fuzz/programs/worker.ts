/** The entry of the thread that runs trials, one after the other. */
import { parentPort } from 'node:worker_threads';
import type { Subject } from './subject.js';
import { runTrial } from './trial.js';

parentPort?.on('message', (subject: Subject) => {
  void runTrial(subject).then((outcome) => parentPort?.postMessage(outcome));
});
