/** Compiles a generated program at one size and at ten times that. The status is 1 if time or memory grows more than 15-fold. */
import { Argument, Command } from 'commander';
import { codecProgram } from './scale/codec.js';
import { CHAINS, NESTS, type Shape } from './scale/shapes.js';
import { withTimedCommand } from './scale/timed.js';

/** Seven stages have about as many statements as CHStone's largest program, jpeg. */
const STAGES = 7;
const SHAPE_SIZE = 1000;
const MOST_GROWTH = 15;

const SHAPES: Readonly<Record<string, Shape>> = { codec: codecProgram, ...NESTS, ...CHAINS };

const command = new Command('npx tsx scripts/measure-growth.ts')
  .addArgument(new Argument('[shape...]').choices(Object.keys(SHAPES)).default(['codec']))
  .option('--size <n>', `the smaller size (default: ${STAGES} stages of the codec, or ${SHAPE_SIZE})`, Number)
  .option('--no-validate', 'skip the proofs')
  .parse();
const flags = command.opts<{ size?: number; validate: boolean }>();
const [shapes] = command.processedArgs as [string[]];

await withTimedCommand({ seconds: 3600, gibibytes: 16 }, (run) => {
  for (const name of shapes) {
    const size = flags.size ?? (name === 'codec' ? STAGES : SHAPE_SIZE);
    const args = [
      'compile',
      'grown.c',
      '--top',
      name === 'codec' ? 'main' : 'f',
      ...(flags.validate ? [] : ['--no-validate']),
    ];
    const [small, large] = [size, 10 * size].map((n) => {
      const timed = run('grown.c', SHAPES[name](n), args);
      console.log(
        `${name} ${n}: status ${timed.status}, ${timed.cpuSeconds.toFixed(1)} s of CPU, ${timed.megabytes} MB`,
      );
      return timed;
    });
    const growth = [large.cpuSeconds / small.cpuSeconds, large.megabytes / small.megabytes];
    console.log(`${name}: ${growth[0].toFixed(1)} times the time, ${growth[1].toFixed(1)} times the memory`);
    if (small.status !== 0 || large.status !== 0 || Math.max(...growth) > MOST_GROWTH) process.exitCode = 1;
  }
});
