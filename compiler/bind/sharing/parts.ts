/** A netlist as the graph in which sharing is sought: each part with its area, its delay, and the states that need it. */
import { type Compute, operandsOf } from '../../ir/instruction.js';
import { type Operand, operandKey, type Value } from '../../ir/operand.js';
import { type Arrival, type Delay, type DelayModel, FROM_REGISTER } from '../../schedule/delays.js';
import { trailingZeros } from '../../support/bits.js';
import { lookup, obtain } from '../../support/collections.js';
import { type Module, type Multiplexer, statesOf } from '../netlist.js';
import { AreaModel, FLIP_FLOP } from './area.js';

export interface Part {
  readonly id: number;
  /** A path starts at a constant or a source, runs through logic, and ends at a sink. A register ends and starts one. */
  readonly kind: 'constant' | 'source' | 'logic' | 'register' | 'sink';
  /** Parts of one shape can become one, if no state needs both. */
  shape?: string;
  readonly area: number;
  /** From its inputs to its result, or to the clock edge; for a source, from the edge. */
  readonly delay: Delay;
  readonly inputs: Input[];
  readonly users: Part[];
  /** A bit for each state. */
  states: bigint;
  /** Of its result; at the end of a path, of its input. */
  arrival: Arrival;
}

/** Needs a multiplexer if it has several arms. */
export interface Input {
  readonly arms: readonly Part[];
  readonly bits: number;
  readonly surcharge: number;
}

export class Parts {
  /** Logic comes after the logic that feeds it. */
  readonly all: Part[] = [];
  private readonly drivers = new Map<string, Part>();
  private readonly stateBits: ReadonlyMap<string, bigint>;
  private readonly areas: AreaModel;

  /** `occupied` has, for each register that may be shared, the positions of the states that are entered with it live. */
  constructor(
    private readonly module: Module,
    occupied: ReadonlyMap<string, ReadonlySet<number>>,
    private readonly delays: DelayModel,
  ) {
    this.stateBits = new Map(module.states.map(({ name }, position) => [name, 1n << BigInt(position)]));
    this.areas = new AreaModel(module, delays);
    this.addSources(module);
    const logic = module.cells.filter((cell) => cell.kind === 'compute');
    const registers = module.registers.map(({ output }) => this.addRegister(output, occupied.get(output.name)));
    for (const cell of logic) this.addLogic(cell);
    module.registers.forEach(({ preset, enable, input, output }, position) => {
      const arms = preset ? [...input, { value: preset.value, moments: [] }] : input;
      this.feed(registers[position], arms, output.width);
      for (const strobe of [enable, preset?.when ?? []]) this.addStrobe(strobe);
    });
    this.addSinks(module);
    this.spreadStates();
    // Logic that only simulation sees is no hardware, and must not be given any.
    for (const part of this.all) if (part.states === 0n) part.shape = undefined;
    for (const { state, print } of module.prints) for (const net of operandsOf(print)) this.need(net, [state]);
    for (const { name, next } of module.states) if (next.kind === 'trap') this.need(next.code, [name]);
    this.spreadStates();
  }

  driverOf(net: Operand): Part {
    return obtain(this.drivers, operandKey(net), () =>
      net.kind === 'value' ? this.addSource(this.delays.handOver) : this.add({ kind: 'constant' }),
    );
  }

  statesNeeding(cell: Value): string[] {
    const names = [];
    for (let rest = this.driverOf(cell).states; rest > 0n; rest &= rest - 1n)
      names.push(this.module.states[trailingZeros(rest)].name);
    return names;
  }

  /** A net that is none of these is a parameter, or the result of a call. */
  private addSources({ memoryPorts, units, cells, outside, parameters, stableParameters }: Module): void {
    const { delays } = this;
    const add = (net: Value, time: number): unknown => this.drivers.set(operandKey(net), this.addSource(time));
    for (const { output, forwardsIn } of memoryPorts)
      add(output, delays.memoryOutput + (forwardsIn.length > 0 ? delays.multiplexer(2) : 0));
    for (const { stages, kind } of units) for (const { output } of stages) add(output, kind.outputDelay);
    for (const { kind, result } of cells) if (kind === 'read') add(result, 0);
    for (const answer of outside?.answers ?? []) add(answer, delays.outsideAccess.outputTime);
    for (const parameter of stableParameters ? parameters : []) add(parameter, 0);
  }

  private addSinks({ memoryPorts, wordPorts, units, calls, outside, result, states, volatileReads }: Module): void {
    const { lookupTable, budget, handOver, outsideAccess } = this.delays;
    for (const { address, observed } of memoryPorts) {
      this.addSink(address, lookupTable);
      this.addStrobe(observed);
    }
    for (const { writer } of [...memoryPorts, ...wordPorts]) {
      for (const input of [writer.data, writer.mask]) this.addSink(input, lookupTable);
      this.addStrobe(writer.strobe);
    }
    for (const { operands, kind } of units) for (const operand of operands) this.addSink(operand, kind.inputDelay);
    for (const { args } of calls) for (const arg of args) this.addSink(arg, budget - handOver);
    for (const part of ['load', 'store', 'address', 'data'] as const)
      if (outside) this.addSink(outside[part], outsideAccess.setup);
    this.addSink(result, 0);
    for (const { name: state, next } of states)
      for (const { guard } of next.kind === 'choice' ? next.transitions : [])
        this.addStrobe([{ value: guard, moments: [{ state }] }]);
    for (const { state, cell } of volatileReads) this.need(cell, [state]);
  }

  private addSource(time: number): Part {
    return this.add({ kind: 'source', delay: { time } });
  }

  private addRegister(output: Value, occupied: ReadonlySet<number> | undefined): Part {
    let states = 0n;
    for (const position of occupied ?? []) states |= 1n << BigInt(position);
    const shape = occupied && `register ${output.width}`;
    const part = this.add({ kind: 'register', shape, area: output.width * FLIP_FLOP, states });
    this.drivers.set(operandKey(output), part);
    return part;
  }

  private addLogic(cell: Compute): void {
    const { areas } = this;
    const { area, surcharges } = areas.of(cell);
    const bits = areas.significantBits(cell);
    const inputs = cell.args.map((arg, position) => ({
      arms: [this.driverOf(arg)],
      bits: areas.activeBits(arg),
      surcharge: surcharges[position],
    }));
    const delay = this.delays.logic(cell, bits, areas.products);
    const part = this.add({ kind: 'logic', shape: shapeOf(cell, bits), area, delay });
    for (const input of inputs) connect(part, input);
    this.drivers.set(operandKey(cell.result), part);
  }

  private addSink(multiplexer: Multiplexer, setup: number, width = multiplexer.at(0)?.value.width ?? 0): void {
    if (multiplexer.every(({ value }) => value.kind !== 'value')) return;
    this.feed(this.add({ kind: 'sink', delay: { time: setup } }), multiplexer, width);
  }

  private addStrobe(strobe: Multiplexer): void {
    for (const arm of strobe) this.addSink([arm], this.delays.controlSetup, 0);
  }

  private feed(part: Part, multiplexer: Multiplexer, width: number): void {
    const bits = multiplexer.reduce((most, { value }) => Math.max(most, this.areas.activeBits(value)), 0);
    const arms = multiplexer.map(({ value }) => this.driverOf(value));
    connect(part, { arms, bits: Math.min(bits, width), surcharge: 0 });
    for (const arm of multiplexer) this.need(arm.value, statesOf([arm]));
  }

  private need(net: Operand, states: readonly string[]): void {
    const part = this.driverOf(net);
    if (part.kind === 'logic') for (const state of states) part.states |= lookup(this.stateBits, state);
  }

  /** A state that needs a cell needs the cells that feed it. */
  private spreadStates(): void {
    for (const { kind, inputs, states } of this.all.toReversed())
      for (const { arms } of kind === 'logic' ? inputs : []) if (arms[0].kind === 'logic') arms[0].states |= states;
  }

  private add({ kind, shape, area = 0, delay = { time: 0 }, states = 0n }: Pick<Part, 'kind'> & Partial<Part>): Part {
    const part = {
      id: this.all.length,
      kind,
      shape,
      area,
      delay,
      inputs: [],
      users: [],
      states,
      arrival: FROM_REGISTER,
    };
    this.all.push(part);
    return part;
  }
}

function connect(part: Part, input: Input): void {
  part.inputs.push(input);
  for (const arm of input.arms) arm.users.push(part);
}

/** Most operators are far smaller with a constant operand, so that is part of the shape. */
function shapeOf({ operator, args, result }: Compute, significantBits: readonly number[]): string {
  const takesAny = operator === 'add' || operator === 'sub' || operator === 'select';
  const operands = args.map((arg, position) => {
    if (arg.kind !== 'value' && !takesAny) return operandKey(arg);
    return operator === 'mul' ? significantBits[position] : arg.width;
  });
  return `${operator} ${result.width} ${operands.join()}`;
}
