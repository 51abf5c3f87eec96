/** The wrapper around the core of one accelerator, as the data of templates/wishbone/accelerator.v.njk. */
import { type Accelerator, BUS_BYTES, busWordsFor, entryOf, type Registers, registersOf } from '../../ir/cluster.js';
import { functionNamed } from '../../ir/traverse.js';
import { ceilLog2 } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { Goals } from '../../support/goals.js';
import { harmless, literal, type Signal } from '../expressions.js';
import { type FunctionLinks, OUTSIDE_LINKS } from '../links.js';
import { chosenBy } from '../multiplexers.js';
import type { Instance } from '../scope.js';
import type { TopInterface } from '../top-interface.js';
import { type BusMemory, busMemoryOf } from './memory.js';

export interface Wrapper {
  readonly source: string;
  readonly base: string;
  /** log2 of the range's size in bytes. */
  readonly sizeBits: number;
  readonly registers: Registers;
  readonly parameters: readonly ParameterRegister[];
  /** What a read of a register gives. */
  readonly registerRead: string;
  readonly memory?: BusMemory;
  readonly calls: readonly CallUnit[];
  readonly core: TopInterface;
  readonly coreInstance: Instance;
}

interface ParameterRegister extends Signal {
  readonly source: string;
  readonly bytes: readonly { readonly word: number; readonly lane: number }[];
}

interface CallUnit {
  readonly name: string;
  readonly parameterWords: number;
  readonly resultWords: number;
  /** What is written to the callee's registers, from control up. */
  readonly words: readonly string[];
  readonly nets: readonly Signal[];
  readonly connections: Instance['connections'];
}

const BUS_WIDTH = 8 * BUS_BYTES;

/** `addressOf` gives the constant expression for the address of a symbol, as this accelerator sees it. */
export function wrapperOf(
  accelerator: Accelerator,
  core: TopInterface,
  addressOf: (symbol: string) => string,
  goals: Goals,
): Wrapper {
  const fn = functionNamed(accelerator.program, accelerator.program.top);
  const registers = registersOf(fn);
  const parameters = fn.parameters.map(({ width }, position) => ({
    name: `parameter_${position + 1}`,
    width,
    source: harmless(fn.signature.parameters[position].name),
    bytes: range(width / 8).map((byte) => ({
      word: registers.parameters[position] + Math.floor(byte / BUS_BYTES),
      lane: byte % BUS_BYTES,
    })),
  }));
  const calls = core.waitCalls.map((links, position) => callUnitOf(`call${position + 1}`, links));
  const connections: Instance['connections'] = [
    ['clock', 'clock'],
    ['reset', 'reset | fault'],
    ['start_port', 'start'],
    ['done_port', 'returned'],
    ...core.parameters.map(({ port }, position) => [port, parameters[position].name] as const),
    ...(core.resultWidth > 0 ? [['return_port', 'result'] as const] : []),
    ...(core.trap ? [['trap_port', 'trapped'] as const] : []),
    ...(core.reachesOutside ? Object.entries(OUTSIDE_LINKS).map(([part, { name }]) => [name, part] as const) : []),
    ...calls.flatMap((call) => call.connections),
  ];
  const readable = ['control', ...[...parameters, { name: 'result', width: fn.resultWidth }].flatMap(wordsOf)];
  return {
    source: harmless(fn.name),
    base: addressOf(entryOf(fn.name)),
    sizeBits: ceilLog2(accelerator.size),
    registers,
    parameters,
    registerRead: chosenBy(readable, (bit) => `word[${bit}]`),
    memory: busMemoryOf(accelerator, addressOf, goals),
    calls,
    core,
    coreInstance: {
      module: core.module,
      name: 'core',
      parameters: [...core.addressParameters].map(([symbol, parameter]) => [parameter, addressOf(symbol)]),
      connections,
    },
  };
}

/** Low word first, and the last padded with zeros. */
function wordsOf({ name, width }: Signal): string[] {
  return range(busWordsFor(width)).map((word) => {
    const bits = Math.min(BUS_WIDTH, width - BUS_WIDTH * word);
    const slice = bits === width ? name : `${name}[${BUS_WIDTH * word} +: ${bits}]`;
    return bits === BUS_WIDTH ? slice : `{${literal(0, BUS_WIDTH - bits)}, ${slice}}`;
  });
}

function callUnitOf(name: string, { start, parameters, done, result }: FunctionLinks): CallUnit {
  const net = (part: string, width: number): Signal => ({ name: `${name}_${part}`, width });
  const passed = parameters.map(({ width }, position) => net(position === 0 ? 'callee' : `arg${position}`, width));
  const words = passed.slice(1).flatMap(wordsOf);
  const resultWords = busWordsFor(result?.width ?? 0);
  const bus = { has_port: 1, cyc: 1, we: 1, adr: 30, sel: 4, wdata: BUS_WIDTH };
  const others = { start: 1, done: 1, result: BUS_WIDTH * Math.max(1, resultWords), ...bus };
  return {
    name,
    parameterWords: words.length,
    resultWords,
    words: ['MAILBOX', ...words],
    nets: [...passed, ...Object.entries(others).map(([part, width]) => net(part, width))],
    connections: [
      [start.name, `${name}_start`],
      ...parameters.map((port, position) => [port.name, passed[position].name] as const),
      [done.name, `${name}_done`],
      ...(result ? [[result.name, `${name}_result[${result.width - 1}:0]`] as const] : []),
    ],
  };
}
