/**
 * Prints the accuracy of each function of the math library, in units in the last place.
 * Usage: npx tsx scripts/measure-math.ts [SAMPLES [SEED]]
 */
import { measureAccuracy } from './math/accuracy.js';

const [samples = 1_000_000, seed = 1] = process.argv.slice(2).map(Number);
console.log('function     from glibc   error   worst arguments');
for (const { name, fromGlibc, error, worstArguments } of await measureAccuracy(samples, seed)) {
  const figures = String(fromGlibc).padStart(11) + error.toFixed(2).padStart(8);
  console.log(`${name.padEnd(12)}${figures}   ${error > 0 ? worstArguments : ''}`.trimEnd());
}
