/** Which nets a module's registers, ports and controller take in, and so which of its cells matter. */
import { operandsOf } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Cell, Module, Multiplexer, Writer } from './netlist.js';

export function inputsOf(cell: Cell): readonly Operand[] {
  return cell.kind === 'multiplexer' ? cell.input.map(({ value }) => value) : operandsOf(cell);
}

/** Every multiplexer and strobe that is not a cell. */
export function multiplexersOf({
  registers,
  wordPorts,
  memoryPorts,
  units,
  calls,
  outside,
  result,
}: Module): Multiplexer[] {
  const writing = ({ strobe, data, mask }: Writer): Multiplexer[] => [strobe, data, mask];
  return [
    ...registers.flatMap(({ preset, enable, input }) => [preset?.when ?? [], enable, input]),
    ...wordPorts.flatMap(({ writer }) => writing(writer)),
    ...memoryPorts.flatMap(({ address, observed, writer }) => [address, observed, ...writing(writer)]),
    ...units.flatMap(({ operands }) => operands),
    ...calls.flatMap(({ args }) => args),
    ...(outside ? [outside.load, outside.store, outside.address, outside.data] : []),
    result,
  ];
}

export function withoutUnusedCells(module: Module): Module {
  const used = new Set<string>();
  const use = (net: Operand): unknown => net.kind === 'value' && used.add(net.name);
  for (const multiplexer of multiplexersOf(module)) for (const { value } of multiplexer) use(value);
  for (const { print } of module.prints) operandsOf(print).forEach(use);
  for (const { cell } of module.volatileReads) use(cell);
  for (const { next } of module.states) {
    if (next.kind === 'trap') use(next.code);
    if (next.kind === 'choice') for (const { guard } of next.transitions) use(guard);
  }
  for (const cell of module.cells.toReversed()) if (used.has(cell.result.name)) inputsOf(cell).forEach(use);
  return { ...module, cells: module.cells.filter(({ result }) => used.has(result.name)) };
}
