import { expect } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { compileAndSimulate, type SimulateOptions } from '../../compiler/sim/index.js';
import type { Diagnostic } from '../../compiler/support/diagnostics.js';

function settingFor(source: string) {
  const warnings: string[] = [];
  const warn = ({ location, message }: Diagnostic): void => void warnings.push(`${location?.line ?? '-'}: ${message}`);
  return { warnings, options: { sources: new Map([['f.c', source]]), top: 'f', warn } };
}

/** Compiles the function `f`. Each warning starts with its line. */
export async function build(source: string, given: CompileOptions = {}) {
  const { warnings, options } = settingFor(source);
  const compilation = await compileDesign(['f.c'], { ...options, ...given });
  return { ...compilation, warnings, loops: compilation.report.loops };
}

/** Also simulates it, and demands that it matches the C. */
export async function simulate(source: string, given: SimulateOptions) {
  const { warnings, options } = settingFor(source);
  const { result, compilation } = await compileAndSimulate(['f.c'], { ...options, simulator: 'icarus', ...given });
  expect(result.mismatch).toBeUndefined();
  return { ...compilation, warnings, loops: compilation.report.loops, calls: result.calls };
}

export function counting(length: number, step = 1): string {
  return JSON.stringify(Array.from({ length }, (_, index) => (index + 1) * step));
}
