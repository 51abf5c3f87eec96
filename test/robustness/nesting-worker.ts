/** Says of each kind of nest what becomes of it at the limit and one level beyond. It needs a thread's deep stack. */
import { parentPort } from 'node:worker_threads';
import { preprocess } from '../../compiler/frontend/preprocessor/index.js';
import { respell } from '../../compiler/frontend/syntax/respell/index.js';
import { NESTS } from '../../scripts/scale/shapes.js';

function outcome(source: string): string {
  try {
    respell(preprocess('a.c', { sources: new Map([['a.c', source]]), warn: () => {} }).tokens, 'a.c');
    return 'read';
  } catch (error) {
    return String(error).replace(/:\d+:\d+/, '');
  }
}

parentPort?.postMessage(
  Object.entries(NESTS).map(([name, nest]) => [name, outcome(nest(10_000)), outcome(nest(10_001))]),
);
