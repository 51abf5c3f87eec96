/**
 * Lets states take turns at one multiplier or shifter, where it is larger than the multiplexers that this needs.
 *
 *     S1: x = a << n       becomes       shared = (S1 ? a : b) << n
 *     S2: y = b << n                     x = shared;  y = shared
 *
 * Timing analysis sees a path from any input of a shared cell to any user, so the longest such path must fit the clock.
 * A cell is shared only if no candidate feeds it; no path then meets two shared cells, and no loop can form.
 */
import type { Compute } from '../ir/instruction.js';
import { type Operand, operandKey, value } from '../ir/operand.js';
import type { DelayModel } from '../schedule/delays.js';
import { significantBitsAmong } from '../schedule/significant-bits.js';
import { groupBy, lookup } from '../support/collections.js';
import type { Cells } from './cells.js';
import { MultiplexerBuilder } from './multiplexer-builder.js';
import type { Cell, Module } from './netlist.js';
import { inputsOf } from './used-cells.js';

interface Candidate {
  readonly cell: Compute;
  readonly states: ReadonlySet<string>;
  /** In lookup tables. */
  readonly area: number;
  readonly bits: readonly number[];
  /** The longest paths to it, through it, and from it. */
  readonly before: number;
  readonly delay: number;
  readonly after: number;
}

/** DSP blocks are there whether they are used or not; only past this many in a function is each worth some logic. */
const SPARE_DSP_BLOCKS = 48;
const TABLES_PER_DSP_BLOCK = 40;
const MOST_GROUPS_TRIED = 32;

export function shareLogic(module: Module, cells: Cells, delays: DelayModel): Module {
  const { candidates, downstream } = survey(module, cells, delays);
  const shared: Cell[] = [];
  const copies = new Map<Cell, Cell>();
  for (const alike of groupBy(
    candidates,
    ({ cell }) => `${cell.operator} ${cell.args.map(({ width }) => width).join()}`,
  ).values()) {
    const groups: Candidate[][] = [];
    for (const candidate of alike) {
      const gains = groups
        .slice(-MOST_GROUPS_TRIED)
        .map((group) => ({ group, gain: gainOf(candidate, group, delays) }));
      const best = gains
        .filter(({ gain }) => gain > 0)
        .sort((a, b) => b.gain - a.gain)
        .at(0);
      if (best) best.group.push(candidate);
      else groups.push([candidate]);
    }
    for (const group of groups.filter(({ length }) => length > 1)) {
      const built = build(group, cells);
      shared.push(...built);
      for (const { cell } of group)
        copies.set(cell, { ...cell, operator: 'copy', args: [built[built.length - 1].result] });
    }
  }
  if (shared.length === 0) return module;
  const late = (cell: Cell): boolean => downstream.has(cell.result.name);
  const rest = module.cells.filter(late).map((cell) => copies.get(cell) ?? cell);
  return { ...module, cells: [...module.cells.filter((cell) => !late(cell)), ...shared, ...rest] };
}

/** `downstream` names the candidates and all that they feed. */
function survey(
  module: Module,
  cells: Cells,
  delays: DelayModel,
): { candidates: Candidate[]; downstream: Set<string> } {
  const logic = module.cells.filter((cell) => cell.kind === 'compute');
  const bitsOf = significantBitsAmong(logic);
  const delayOf = (cell: Compute): number => delays.logic(cell, bitsOf(cell)).time;
  const arrivals = new Map([
    ...[...module.registers.map(({ output }) => output), ...module.cells.map(({ result }) => result)].map(
      ({ name }) => [name, 0] as const,
    ),
    ...module.memoryPorts.map(({ output }) => [output.name, delays.memoryOutput] as const),
  ]);
  const arrivalOf = (net: Operand): number => (net.kind === 'value' ? (arrivals.get(net.name) ?? delays.handOver) : 0);
  for (const cell of logic) arrivals.set(cell.result.name, Math.max(...cell.args.map(arrivalOf)) + delayOf(cell));
  const tails = new Map<string, number>();
  for (const cell of logic.toReversed())
    for (const input of cell.args)
      if (input.kind === 'value')
        tails.set(input.name, Math.max(tails.get(input.name) ?? 0, (tails.get(cell.result.name) ?? 0) + delayOf(cell)));

  const products = logic.filter(({ operator }) => operator === 'mul');
  const scarce = products.reduce((sum, cell) => sum + dspBlocks(bitsOf(cell)), 0) > SPARE_DSP_BLOCKS;
  const downstream = new Set<string>();
  const candidates = logic.flatMap((cell) => {
    const isFed = inputsOf(cell).some((input) => input.kind === 'value' && downstream.has(input.name));
    const bits = bitsOf(cell);
    const area = areaOf(cell, bits, delays, scarce);
    if (isFed || area > 0) downstream.add(cell.result.name);
    if (isFed || area === 0) return [];
    const timing = {
      before: Math.max(...cell.args.map(arrivalOf)),
      delay: delayOf(cell),
      after: tails.get(cell.result.name) ?? 0,
    };
    return { cell, states: lookup(cells.usedIn, cell.result.name), area, bits, ...timing };
  });
  return { candidates, downstream };
}

/** Zero for a cell that is not worth sharing. */
function areaOf(
  { operator, args, result: { width } }: Compute,
  [a, b]: readonly number[],
  delays: DelayModel,
  scarce: boolean,
): number {
  if (operator === 'mul' && delays.goals.target === 'ice40')
    return args[1].kind === 'constant' ? 0 : 2 * Math.min(a * b, width ** 2 / 2);
  if (operator === 'mul') return scarce ? dspBlocks([a, b]) * TABLES_PER_DSP_BLOCK : 0;
  if (args.some(({ kind }) => kind !== 'value')) return 0;
  if (operator === 'shl' || operator === 'lshr' || operator === 'ashr') return (a * Math.min(b, Math.log2(width))) / 2;
  return 0;
}

function dspBlocks([a, b]: readonly number[]): number {
  return Math.ceil(Math.max(a, b) / 24) * Math.ceil(Math.min(a, b) / 17);
}

/** The lookup tables saved if the candidate joins the group; zero if it cannot. */
function gainOf(candidate: Candidate, group: readonly Candidate[], delays: DelayModel): number {
  if (group.some(({ states }) => [...candidate.states].some((state) => states.has(state)))) return 0;
  const all = [...group, candidate];
  const most = (part: 'before' | 'delay' | 'after'): number => Math.max(...all.map((member) => member[part]));
  if (most('before') + delays.multiplexer(all.length) + most('delay') + most('after') > delays.longestPath) return 0;
  const costs = candidate.cell.args.map((arg, position) => {
    const arms = new Set(group.map(({ cell }) => operandKey(cell.args[position])));
    const bits = Math.max(...all.map((member) => member.bits[position]));
    return arms.has(operandKey(arg)) ? 0 : arms.size === 1 ? bits : bits / 2;
  });
  return Math.min(candidate.area, Math.max(...group.map(({ area }) => area))) - costs[0] - costs[1];
}

/** The multiplexers, and then the shared cell. */
function build(group: readonly Candidate[], cells: Cells): Cell[] {
  const [{ cell: first }] = group;
  const name = cells.nameFor(`shared.${first.operator}`);
  const multiplexers = first.args.map(({ width }, position): Cell => {
    const input = new MultiplexerBuilder();
    for (const { cell, states } of group) for (const state of states) input.add(cell.args[position], { state });
    return {
      kind: 'multiplexer',
      result: value(cells.nameFor(`${name}.${'ab'[position]}`), width),
      input: input.build(),
    };
  });
  return [
    ...multiplexers,
    { ...first, result: value(name, first.result.width), args: multiplexers.map(({ result }) => result) },
  ];
}
