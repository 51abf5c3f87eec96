/** Runs C that is given as text. Compilation is not validated here: these tests are about what comes after it. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { compileAndSimulate, runProgram } from '../../compiler/sim/index.js';
import type { RunOptions, RunResult, SimulateOptions, SimulationResult } from '../../compiler/sim/index.js';

export function run(source: string, options: RunOptions = {}): Promise<RunResult> {
  return runProgram(['design.c'], { sources: new Map([['design.c', source]]), ...options });
}

export async function simulate(source: string, options: SimulateOptions = {}): Promise<SimulationResult> {
  const defaults = { sources: new Map([['design.c', source]]), simulator: 'icarus', validate: false } as const;
  return (await compileAndSimulate(['design.c'], { ...defaults, ...options })).result;
}

/** A folder that lasts as long as the running test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function scratchFile(name: string, text: string): string {
  const file = path.join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

export function vectorFile(calls: readonly unknown[]): string {
  return scratchFile('vectors.json', JSON.stringify({ calls }));
}
