/** Finds signals in the Verilog. A module is indexed when it is first asked about. */
import { memoize, obtain } from '../../support/collections.js';
import type { Machine } from '../data.js';
import { design } from './design.js';

export const verilogLines = design.verilog.replace(/\n$/, '').split('\n');

/** What the back end appends to the name of a state's flip-flop, for its transitions. */
const OF_A_STATE = /^(_(again|exit\d+|else|ends)(_\d+)?)*$/;
const DECLARED = /^\s*(?:wire|reg|assign) (?:\[\d+:0\] )?(\w+)/;

interface ModuleIndex {
  /** Lines count from 0 here, and `end` is the module's last. */
  readonly start: number;
  readonly end: number;
  readonly mentions: ReadonlyMap<string, readonly number[]>;
}

export const moduleOf = memoize(({ module }: Machine): ModuleIndex => {
  const start = verilogLines.findIndex((line) => line.startsWith(`module ${module} `));
  const end = verilogLines.indexOf('endmodule', start);
  const mentions = new Map<string, number[]>();
  for (let line = verilogLines.indexOf(');', start) + 1; line < end; line++)
    for (const name of namesOn(line)) obtain(mentions, name, () => []).push(line);
  return { start, end, mentions };
});

/** A comment counts only where it names the state that the line leads to. */
export function namesOn(line: number): string[] {
  return verilogLines[line].replace(/\/\/ (?!to ).*/, '').match(/(?<![\w'])[A-Za-z_]\w*/g) ?? [];
}

export function declaredOn(line: number): string | undefined {
  return DECLARED.exec(verilogLines[line])?.[1];
}

export function isMeantBy(signal: string, name: string): boolean {
  return signal.endsWith('*') ? name.startsWith(signal.slice(0, -1)) : name === signal;
}

export function isOfState(signal: string, name: string): boolean {
  return name.startsWith(signal) && OF_A_STATE.test(name.slice(signal.length));
}

/** The lines that declare or drive a signal. */
export function linesDriving(machine: Machine, signal: string): number[] {
  const isDriver = (line: number, name: string): boolean =>
    declaredOn(line) === name || verilogLines[line].includes(` ${name} <= `);
  const { mentions } = moduleOf(machine);
  const names = signal.endsWith('*') ? [...mentions.keys()].filter((name) => isMeantBy(signal, name)) : [signal];
  return names.flatMap((name) => mentions.get(name)?.filter((line) => isDriver(line, name)) ?? []);
}

/** The lines that declare a state, enter it, leave it, or depend on it. */
export function linesOfState(machine: Machine, signal: string): number[] {
  return [...moduleOf(machine).mentions].flatMap(([name, lines]) => (isOfState(signal, name) ? lines : []));
}

/** In order, each with the lines that its statement runs on to. */
export function wholeStatements(lines: readonly number[]): number[] {
  const whole = new Set(lines);
  const continues = (line: number): boolean => /^ {6}[^/]/.test(verilogLines[line] ?? '');
  for (const line of whole) if (continues(line + 1)) whole.add(line + 1);
  for (const line of whole) if (continues(line)) whole.add(line - 1);
  return [...whole].sort((a, b) => a - b);
}
