/** Builds the math library natively with gcc, under prefixed names, and runs `compare.c` on it. */
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { packageFile } from '../../compiler/support/package-files.js';
import { withScratchFolder } from '../../compiler/support/tools.js';

interface Accuracy {
  readonly name: string;
  /** The greatest distance from glibc's result, in units in the last place. */
  readonly fromGlibc: number;
  /** The greatest error against a result of higher precision, and the arguments that gave it. */
  readonly error: number;
  readonly worstArguments: string;
}

export function measureAccuracy(samples: number, seed: number): Promise<Accuracy[]> {
  const flags = ['-O1', '-fwrapv', '-fno-builtin', '-fno-math-errno', '-fno-stack-protector', '-ffp-contract=off'];
  return withScratchFolder(async (scratch) => {
    const run = execa({ cwd: scratch });
    for (const [name, directory] of Object.entries({ double: 'math', single: 'math/single' })) {
      const path = packageFile(`runtime-ip/libc/${directory}`);
      const files = readdirSync(path).filter((file) => file.endsWith('.c'));
      writeFileSync(join(scratch, `${name}.c`), files.map((file) => `#include "${join(path, file)}"\n`).join(''));
      await run`gcc ${flags} -nostdinc -I ${packageFile('runtime-ip/include')} -c ${name}.c`;
      await run`objcopy --prefix-symbols=hwcc_ ${name}.o`;
    }
    await run`gcc ${flags} ${packageFile('scripts/math/compare.c')} double.o single.o -lm -o compare`;
    const { stdout } = await run`./compare ${samples} ${seed}`;
    return stdout.split('\n').map((line) => {
      const [name, fromGlibc, error, ...args] = line.split(' ');
      return { name, fromGlibc: Number(fromGlibc), error: Number(error), worstArguments: args.join(', ') };
    });
  });
}
