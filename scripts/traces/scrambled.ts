/** Holds `hwcc map` to the binder: it is to find the registers of our own designs without their names. */
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import type { SimulateOptions } from '../../compiler/sim/index.js';
import { mapVariables } from '../../compiler/sim/map.js';
import type { MapReport } from '../../compiler/trace/map/index.js';

interface Guess {
  readonly variable: string;
  /** The registers that the binder put it in. */
  readonly truth: readonly string[];
  /** By their real names. */
  readonly candidates: readonly string[];
  /** Whether the first is one of its own registers, one with a copy of it, or neither. */
  readonly outcome: 'own' | 'copy' | 'wrong';
}

/** `vcd` has the waves of `file`, compiled with `options`. Gives a guess for each variable that has a register. */
export async function guessScrambled(file: string, vcd: string, options: SimulateOptions = {}): Promise<Guess[]> {
  const exact = (await mapVariables([file], { ...options, validate: false, vcd, exact: true })).report;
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
