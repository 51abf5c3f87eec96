import { readReference } from '../../compiler/driver/reference.js';
import { type FrontEndOptions, readC } from '../../compiler/frontend/index.js';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import type { Program } from '../../compiler/ir/program.js';
import { verifyProgram } from '../../compiler/ir/verifier.js';
import type { Diagnostic } from '../../compiler/support/diagnostics.js';

function named(texts: string | readonly string[]): Map<string, string> {
  return new Map([texts].flat().map((text, position) => [`${'abc'[position]}.c`, text]));
}

/** The texts are the files `a.c`, `b.c`… */
export async function read(
  texts: string | readonly string[],
  options: Partial<FrontEndOptions> = {},
): Promise<Program> {
  const sources = named(texts);
  const program = await readC([...sources.keys()], { top: 'main', warn: () => undefined, sources, ...options });
  verifyProgram(program);
  return program;
}

interface Run {
  /** What `main` returned, or the reason and code of its trap. */
  readonly result: number | string;
  readonly output: string;
  readonly warnings: readonly string[];
}

export async function runFiles(files: readonly string[], sources?: ReadonlyMap<string, string>): Promise<Run> {
  const warnings: string[] = [];
  const warn = ({ location, message }: Diagnostic): void => void warnings.push(`${location?.line}: ${message}`);
  let output = '';
  const system = viewProgram(await readReference(files, { sources, warn }));
  const outcome = new Interpreter(system, { warn, print: (text) => (output += text) }).call('main', []);
  const result =
    outcome.kind === 'trap' ? `${outcome.reason} ${outcome.code}` : Number(BigInt.asIntN(32, outcome.value ?? 0n));
  return { result, output, warnings };
}

export function run(texts: string | readonly string[]): Promise<Run> {
  const sources = named(texts);
  return runFiles([...sources.keys()], sources);
}
