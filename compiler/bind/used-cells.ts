/** Which nets a module's registers, ports and controller take in, and so which of its cells matter. */
import { mapOperands, operandsOf, type Print } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { CallPort, Cell, MemoryPort, Module, Multiplexer, OutsidePort, WordPort, Writer } from './netlist.js';

export function inputsOf(cell: Cell): readonly Operand[] {
  return cell.kind === 'multiplexer' ? cell.input.map(({ value }) => value) : operandsOf(cell);
}

/** The multiplexers and strobes that feed a port. */
export function requestsOf(port: MemoryPort | WordPort | CallPort | OutsidePort): readonly Multiplexer[] {
  if ('args' in port) return port.args;
  if ('load' in port) return [port.load, port.store, port.address, port.data, port.size];
  const { strobe, data, mask } = port.writer;
  return 'address' in port ? [port.address, port.observed, strobe, data, mask] : [strobe, data, mask];
}

export function portsOf({ memoryPorts, wordPorts, calls, outside }: Module): Parameters<typeof requestsOf>[0][] {
  return [...memoryPorts, ...wordPorts, ...calls, ...(outside ? [outside] : [])];
}

/** Every multiplexer and strobe that is not a cell. */
export function multiplexersOf(module: Module): Multiplexer[] {
  return [
    ...module.registers.flatMap(({ preset, enable, input }) => [preset?.when ?? [], enable, input]),
    ...portsOf(module).flatMap(requestsOf),
    ...module.units.flatMap(({ operands }) => operands),
    module.result,
  ];
}

/** For each register that takes but one net, that net. */
export function soleSourcesOf({ registers }: Module): Map<string, Operand> {
  return new Map(registers.flatMap(({ output, input }) => (input.length === 1 ? [[output.name, input[0].value]] : [])));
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

/** Replaces what anything but a cell takes in: `replace` is for a lone net, and `through` for a multiplexer or a strobe. */
export function withInputsReplaced(
  module: Module,
  replace: (net: Operand) => Operand,
  through: (multiplexer: Multiplexer) => Multiplexer,
): Module {
  const inside = <Key extends string, Holder extends Record<Key, Multiplexer>>(
    holder: Holder,
    ...keys: Key[]
  ): Holder => keys.reduce((changed, key) => ({ ...changed, [key]: through(holder[key]) }), holder);
  const writing = (writer: Writer): Writer => inside(writer, 'strobe', 'data', 'mask');
  return {
    ...module,
    states: module.states.map(({ next, ...state }) => {
      if (next.kind === 'return') return { ...state, next };
      if (next.kind === 'trap') return { ...state, next: { ...next, code: replace(next.code) } };
      const transitions = next.transitions.map(({ guard, target }) => ({ guard: replace(guard), target }));
      return { ...state, next: { ...next, transitions } };
    }),
    registers: module.registers.map((register) => ({
      ...inside(register, 'enable', 'input'),
      preset: register.preset && inside(register.preset, 'when'),
    })),
    wordPorts: module.wordPorts.map((port) => ({ ...port, writer: writing(port.writer) })),
    memoryPorts: module.memoryPorts.map((port) => ({
      ...inside(port, 'address', 'observed'),
      writer: writing(port.writer),
    })),
    units: module.units.map((unit) => ({ ...unit, operands: unit.operands.map(through) })),
    calls: module.calls.map((call) => ({ ...call, args: call.args.map(through) })),
    outside: module.outside && inside(module.outside, 'load', 'store', 'address', 'data'),
    prints: module.prints.map(({ state, print }) => ({ state, print: mapOperands(print, replace) as Print })),
    result: through(module.result),
  };
}
