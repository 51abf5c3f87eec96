/** The experiments on traces and maps that need a compiled design. The tests run them on small programs. */
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { compileAndSimulate, runProgram, type SimulateOptions } from '../../compiler/sim/index.js';
import { mapVariables } from '../../compiler/sim/map.js';
import { diffFiles, type DiffReport } from '../../compiler/trace/diff/index.js';
import type { MapReport } from '../../compiler/trace/map/index.js';

const QUICK = { validate: false, simulator: 'icarus' } as const;

/** Traces the C and its Verilog into `folder`, as `c.trace` and `verilog.trace`, and compares the two. */
export async function traceBoth(
  file: string,
  folder: string,
  options: SimulateOptions = {},
): Promise<{ report: DiffReport; verilog: string }> {
  const traces = ['c.trace', 'verilog.trace'].map((name) => path.join(folder, name));
  await runProgram([file], { ...options, trace: traces[0] });
  const { compilation } = await compileAndSimulate([file], { ...QUICK, ...options, trace: traces[1] });
  return { report: diffFiles(traces), verilog: compilation.verilog };
}

export interface Bug {
  readonly find: RegExp;
  readonly replacement: string;
}

/** What `hwcc sim --verilog` says of the design with the bug in it. */
export async function plant(
  { find, replacement }: Bug,
  verilog: string,
  file: string,
  folder: string,
  options: SimulateOptions = {},
): Promise<DiffReport | undefined> {
  if (!find.test(verilog)) throw new Error(`the Verilog of ${file} has nothing like ${String(find)}`);
  const edited = path.join(folder, 'edited.v');
  writeFileSync(edited, verilog.replace(find, replacement));
  return (await compileAndSimulate([file], { ...QUICK, ...options, verilog: edited, locate: true })).diff;
}

export interface Guess {
  readonly variable: string;
  /** The registers that the binder put it in. */
  readonly truth: readonly string[];
  /** By their real names. */
  readonly candidates: readonly string[];
  /** Whether the first is one of its own registers, one with a copy of it, or neither. */
  readonly outcome: 'own' | 'copy' | 'wrong';
}

/** Renames and shuffles the signals in the waves of a design, maps them, and holds the result to the binder's. */
export async function guessScrambled(file: string, vcd: string, options: SimulateOptions = {}): Promise<Guess[]> {
  const exact = (await mapVariables([file], { ...QUICK, ...options, vcd, exact: true })).report;
  const scrambled = `${vcd}.scrambled`;
  const realNames = scramble(vcd, scrambled);
  const guessed = (await mapVariables([file], { ...options, vcd: scrambled })).report;
  const nameOf = ({ name, function: owner, location }: MapReport['variables'][number]): string =>
    `${owner === undefined ? '' : `${owner}.`}${name}@${location?.line}`;
  const guesses = new Map(guessed.variables.map((variable) => [nameOf(variable), variable.candidates]));
  return exact.variables.flatMap((variable) => {
    const truth = variable.candidates.filter(({ role }) => role === undefined).map(({ signal }) => signal);
    const candidates = (guesses.get(nameOf(variable)) ?? []).map(({ signal }) => realNames.get(signal) ?? signal);
    const isCopy = variable.candidates.some(({ signal, role }) => role === 'copy' && signal === candidates[0]);
    const outcome = truth.includes(candidates[0]) ? 'own' : isCopy ? 'copy' : 'wrong';
    return truth.length > 0 ? { variable: nameOf(variable), truth, candidates, outcome } : [];
  });
}

/** Leaves one scope, whose signals are in the order of a hash of their names. Gives the real name of each. */
function scramble(from: string, to: string): Map<string, string> {
  const text = readFileSync(from);
  const end = text.indexOf('$enddefinitions');
  const scopes: string[] = [];
  const declarations: { real: string; hash: string; head: string }[] = [];
  for (const [keyword, type, ...rest] of text
    .toString('latin1', 0, end)
    .split('$end')
    .map((part) => part.trim().split(/\s+/))) {
    if (keyword === '$scope') scopes.push(rest[0]);
    if (keyword === '$upscope') scopes.pop();
    if (keyword !== '$var') continue;
    const real = [...scopes, rest[2]].join('.');
    declarations.push({
      real,
      hash: createHash('sha256').update(real).digest('hex'),
      head: `$var ${type} ${rest[0]} ${rest[1]}`,
    });
  }
  declarations.sort((a, b) => (a.hash < b.hash ? -1 : 1));
  const header = declarations.map(({ head }, at) => `${head} s${at} $end\n`).join('');
  writeFileSync(
    to,
    Buffer.concat([Buffer.from(`$scope module top $end\n${header}$upscope $end\n`), text.subarray(end)]),
  );
  return new Map(declarations.map(({ real }, at) => [`top.s${at}`, real]));
}
