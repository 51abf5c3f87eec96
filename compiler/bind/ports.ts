/** Connects each action of a state, over nets, to the hardware that performs it. */
import type { Action } from '../fsmd/fsmd.js';
import type { Call, Compute, Load, Print, Read, Store, Write } from '../ir/instruction.js';
import { wordWidth } from '../ir/memory-object.js';
import { type Constant, constant, isConstant, type Operand, TRUE, value, type Value } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { type Device, type Port, portOf, stagesOf, type Unit } from '../schedule/devices.js';
import { storageOf, wordOf } from '../schedule/storage.js';
import { ceilLog2 } from '../support/bits.js';
import { obtain } from '../support/collections.js';
import type { Cells } from './cells.js';
import { originalName } from './dataflow.js';
import { MultiplexerBuilder } from './multiplexer-builder.js';
import type { Module, Writer } from './netlist.js';

class WriterBuilder {
  private readonly strobe = new MultiplexerBuilder();
  private readonly data = new MultiplexerBuilder();
  private readonly mask = new MultiplexerBuilder();
  private readonly volatileIn: string[] = [];
  lastState?: string;

  add(write: Write, state: string): void {
    this.strobe.add(write.predicate, { state });
    this.data.add(write.value, { state });
    this.mask.add(write.mask, { state });
    if (write.volatile) this.volatileIn.push(state);
    this.lastState = state;
  }

  build(): Writer {
    return {
      strobe: this.strobe.build(),
      data: this.data.build(),
      mask: this.mask.build(),
      volatileIn: this.volatileIn,
    };
  }
}

class MemoryPortBuilder {
  readonly address = new MultiplexerBuilder();
  readonly observed = new MultiplexerBuilder();
  readonly writer = new WriterBuilder();
  readonly readsIn: string[] = [];
  readonly forwardsIn: string[] = [];

  constructor(readonly port: Port) {}
}

class OutsideBuilder {
  readonly load = new MultiplexerBuilder();
  readonly store = new MultiplexerBuilder();
  readonly address = new MultiplexerBuilder();
  readonly data = new MultiplexerBuilder();
  readonly size = new MultiplexerBuilder();
  readonly volatileIn: string[] = [];
  readonly answers = new Map<number, Value>();
}

interface UnitBuilder {
  readonly operation: MultiplexerBuilder;
  readonly operands: readonly MultiplexerBuilder[];
  readonly stages: readonly { output: Value; filledIn: string[] }[];
}

type Connections = Pick<
  Module,
  'wordPorts' | 'memoryPorts' | 'units' | 'calls' | 'outside' | 'volatileReads' | 'prints'
>;

export class Ports {
  private readonly devices = new Map<string, { device: Device; stage: number }>();
  private readonly words = new Map<string, { object: string; index: Constant; writer: WriterBuilder }>();
  private readonly memories = new Map<string, MemoryPortBuilder>();
  private readonly units = new Map<Unit, UnitBuilder>();
  private readonly calls = new Map<string, { states: string[]; args: MultiplexerBuilder[]; result?: Value }>();
  private readonly volatileReads: { state: string; cell: Value }[] = [];
  private readonly prints: { state: string; print: Print }[] = [];
  private outside?: OutsideBuilder;

  constructor(
    devices: readonly Device[],
    private readonly cells: Cells,
    private readonly program: Program,
  ) {
    for (const device of devices)
      stagesOf(device).forEach(({ name }, stage) => this.devices.set(name, { device, stage }));
  }

  /** Returns the net of the result, if that is one of the state's own values. */
  connect(action: Action, state: string): Operand | void {
    switch (action.kind) {
      case 'compute':
        return this.compute(action, state);
      case 'read':
        return this.read(action, state);
      case 'write':
        return this.write(action, state);
      case 'call':
        return this.call(action, state);
      case 'load':
      case 'store':
        return this.reachOutside(action, state);
      case 'print':
        return void this.prints.push({ state, print: action });
      case 'probe':
      case 'unset':
        return undefined;
    }
  }

  build(): Connections {
    const { outside, volatileReads, prints } = this;
    return {
      wordPorts: [...this.words.values()].map(({ writer, ...word }) => ({ ...word, writer: writer.build() })),
      memoryPorts: [...this.memories.values()].map(({ port, address, observed, writer, readsIn, forwardsIn }) => ({
        object: port.object,
        side: port.side,
        output: stagesOf(port)[0],
        address: address.build(),
        readsIn,
        forwardsIn,
        observed: observed.build(),
        writer: writer.build(),
      })),
      units: [...this.units].map(([{ name, unitKind }, { operation, operands, stages }]) => ({
        name,
        kind: unitKind,
        operation: operation.build(),
        operands: operands.map((operand) => operand.build()),
        stages,
      })),
      calls: [...this.calls].map(([callee, { args, ...call }]) => ({
        ...call,
        callee,
        args: args.map((arg) => arg.build()),
      })),
      outside: outside && {
        load: outside.load.build(),
        store: outside.store.build(),
        address: outside.address.build(),
        data: outside.data.build(),
        size: outside.size.build(),
        volatileIn: outside.volatileIn,
        answers: [...outside.answers.values()],
      },
      volatileReads,
      prints,
    };
  }

  private compute({ operator, args, result, location }: Compute, state: string): Operand | void {
    const { device, stage = 0 } = this.devices.get(result.name) ?? {};
    if (device?.kind !== 'unit') return this.cells.compute(operator, args, result.width, wishFor(result), location);
    const { operators, operandWidths } = device.unitKind;
    const unit = obtain(this.units, device, () => ({
      operation: new MultiplexerBuilder(),
      operands: operandWidths.map(() => new MultiplexerBuilder()),
      stages: stagesOf(device).map((output) => ({ output, filledIn: [] })),
    }));
    unit.stages[stage].filledIn.push(state);
    if (stage > 0) return;
    unit.operation.add(constant(operators.indexOf(operator), Math.max(1, ceilLog2(operators.length))), { state });
    args.forEach((arg, position) => unit.operands[position].add(arg, { state }));
  }

  private read(read: Read, state: string): Operand | void {
    const device = this.devices.get(read.result.name)?.device;
    if (device?.kind !== 'port') {
      const predicate = read.volatile ? read.predicate : TRUE;
      const cell = this.cells.word({ ...read, index: this.wordIndex(read), predicate }, wishFor(read.result));
      if (read.volatile) this.volatileReads.push({ state, cell });
      return cell;
    }
    const port = this.memoryPort(device);
    port.address.add(read.index, { state });
    port.readsIn.push(state);
    if (read.volatile) port.observed.add(read.predicate, { state });
    if (this.memories.get(portOf(read.object, 'a', device.width).name)?.writer.lastState === state)
      port.forwardsIn.push(state);
  }

  private write(write: Write, state: string): void {
    const { object } = write;
    if (storageOf(this.program, object).kind === 'registers') {
      const index = this.wordIndex(write);
      obtain(this.words, `${index.value} ${object}`, () => ({ object, index, writer: new WriterBuilder() })).writer.add(
        write,
        state,
      );
      return;
    }
    const [a, b] = ['a', 'b'].map((side) => portOf(object, side, wordWidth(objectNamed(this.program, object))));
    const first = this.memories.get(a.name);
    const port = this.memoryPort(first?.writer.lastState === state || first?.readsIn.at(-1) === state ? b : a);
    port.address.add(write.index, { state });
    port.writer.add(write, state);
  }

  private call({ callee, args, result }: Call, state: string): Operand | void {
    const port = obtain(this.calls, callee, () => ({
      states: [],
      args: args.map(() => new MultiplexerBuilder()),
      result: result && value(this.cells.nameFor(`${callee}.result`), result.width),
    }));
    port.states.push(state);
    args.forEach((arg, position) => port.args[position].add(arg, { state }));
    return port.result;
  }

  private reachOutside(access: Load | Store, state: string): Operand | void {
    const { cells } = this;
    const port = (this.outside ??= new OutsideBuilder());
    const { width } = access.kind === 'load' ? access.result : access.value;
    port[access.kind].add(access.predicate, { state });
    port.address.add(access.address, { state });
    port.size.add(constant(width, 6), { state });
    if (access.volatile) port.volatileIn.push(state);
    if (access.kind === 'store')
      return port.data.add(width === 32 ? access.value : cells.compute('zext', [access.value], 32, 'stored'), {
        state,
      });
    const answer = obtain(port.answers, width, () => value(cells.nameFor(`loaded${width}`), width));
    if (isConstant(access.predicate, 1n)) return answer;
    return cells.compute(
      'select',
      [access.predicate, answer, constant(0, width)],
      width,
      wishFor(access.result),
      access.location,
    );
  }

  private memoryPort(port: Port): MemoryPortBuilder {
    return obtain(this.memories, port.name, () => new MemoryPortBuilder(port));
  }

  private wordIndex(access: Read | Write): Constant {
    return constant(wordOf(this.program, access), access.index.width);
  }
}

function wishFor(result: Value): string {
  return originalName(result) ?? result.name;
}
