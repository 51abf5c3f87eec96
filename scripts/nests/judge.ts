/** The judge of a pair is gcc. The types of the nests are as wide in its native build as in hwcc. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';
import { lookup } from '../../compiler/support/collections.js';
import type { Trial } from '../../compiler/validate/refutation/boundary.js';
import type { Pair } from './pairs.js';

const FOLDER = fileURLToPath(new URL('.', import.meta.url));
const DIFFERENT = 10;
/** An uninitialised word gets a value that shows. A subscript out of bounds is a fault of the generator, and traps. */
const FLAGS = [
  ...['-w', '-pipe', '-fwrapv', '-fno-strict-aliasing', '-ftrivial-auto-var-init=pattern'],
  ...['-fsanitize=bounds', '-fsanitize-undefined-trap-on-error'],
];

/** Whether the two differ on random inputs, or in the given calls. */
export function differInExecution({ before, after, globals }: Pair, calls?: Trial): boolean {
  const source = [
    before.replace(' f(', ' before('),
    after.replace(' f(', ' after('),
    `#define GLOBALS(each) ${globals.map((name) => `each(${name})`).join(' ')}`,
    '#include "harness.c"',
  ];
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-nests-'));
  try {
    const program = path.join(folder, 'pair');
    execaSync('gcc', [...FLAGS, '-I', FOLDER, '-xc', '-', '-o', program], { input: source.join('\n') });
    const run = execaSync(program, calls ? ['-'] : [], { input: bytesOf(calls ?? [], globals), reject: false });
    if (run.exitCode !== 0 && run.exitCode !== DIFFERENT) throw new Error(`the pair does not run: ${run.message}`);
    return run.exitCode === DIFFERENT;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function bytesOf(calls: Trial, globals: readonly string[]): Uint8Array {
  return Buffer.concat(
    calls.flatMap(({ areas }) => {
      const named = new Map([...areas].map(([{ name }, bytes]) => [name, bytes]));
      const ifSet = (bytes?: Uint8Array): Uint8Array[] => (bytes ? [Uint8Array.of(1), bytes] : [Uint8Array.of(0)]);
      return [
        ...['n', 'm', 'k'].map((name) => lookup(named, name)),
        ...globals.flatMap((name) => ifSet(named.get(name))),
      ];
    }),
  );
}
