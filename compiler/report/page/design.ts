/** The embedded data, and the ways in which all views put it into words. */
import { memoize } from '../../support/collections.js';
import type { Latency, Loop, Machine, PageData, Place, SourceFile } from '../data.js';

export const design = JSON.parse(document.getElementById('data')?.textContent ?? '') as PageData;

export const linesOf = memoize(({ text }: SourceFile): readonly string[] => text?.replace(/\n$/, '').split('\n') ?? []);

export function keyOf(place: Place): string {
  return place.join(':');
}

export function nameOf([file, line]: Place): string {
  return `${design.files[file].name.replace(/^.*[/\\]/s, '')}:${line}`;
}

export function textAt([file, line]: Place): string {
  return (
    linesOf(design.files[file])
      .at(line - 1)
      ?.trim() ?? ''
  );
}

const NUMBERS = new Intl.NumberFormat('en-US');

export function count(amount: number, noun?: string): string {
  return NUMBERS.format(amount) + (noun ? ` ${noun}${amount === 1 ? '' : 's'}` : '');
}

export function hexadecimal(address: number, digits = 8): string {
  return `0x${address.toString(16).padStart(digits, '0')}`;
}

/** Of all the cycles that were simulated. */
export function shareOf(cycles: number): number {
  return cycles / Math.max(1, design.simulation?.cycles.total ?? 1);
}

export function percent(share: number): string {
  return share > 0 && share < 0.001 ? '<0.1%' : `${(100 * share).toFixed(1)}%`;
}

export function describeRange({ least, most }: Pick<Latency, 'least' | 'most'>): string {
  if (least === undefined) return 'never returns';
  if (most === undefined) return `≥ ${count(least)}`;
  return least === most ? count(least) : `${count(least)} – ${count(most)}`;
}

export function describeTiming({ interval, depth, innermost }: Loop): string | undefined {
  if (interval !== undefined) return `II ${interval}, depth ${depth}`;
  return innermost ? 'not pipelined' : undefined;
}

/** The loops around a state, innermost first. */
export function loopsAround({ states, loops }: Machine, state: number): number[] {
  const around: number[] = [];
  for (let loop = states[state].loop; loop !== undefined; loop = loops[loop].parent) around.push(loop);
  return around;
}

/** The states in the order in which they are shown and numbered: that of the program, with each loop in one piece. */
export const orderOf = memoize((machine: Machine): { states: readonly number[]; ranks: readonly number[] } => {
  const paths = machine.states.map((_, state) => [
    ...loopsAround(machine, state)
      .map((loop) => machine.loops[loop].header)
      .reverse(),
    state,
  ]);
  const compare = (a: number, b: number): number =>
    paths[a].map((step, depth) => step - (paths[b].at(depth) ?? step)).find(Boolean) ?? 0;
  const states = [...machine.states.keys()].sort(compare);
  const ranks: number[] = [];
  states.forEach((state, rank) => (ranks[state] = rank));
  return { states, ranks };
});

export function stateName(machine: Machine, state: number): string {
  return `S${orderOf(machine).ranks[state]}`;
}

/** For each loop, the profiled cycles in it, with those of inner loops and callees. */
export const cyclesOfLoops = memoize((machine: Machine): readonly number[] => {
  const cycles = machine.loops.map(() => 0);
  machine.states.forEach((state, position) => {
    for (const loop of loopsAround(machine, position)) cycles[loop] += state.cycles?.[0] ?? 0;
  });
  return cycles;
});
