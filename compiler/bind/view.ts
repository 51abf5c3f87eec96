/**
 * What a netlist does, as an FSMD with the same states. This reading is trusted: it looks at the structure alone, so
 * that a fault of the binder's shows in it.
 *
 * A net that the structure does not define at some moment reads as an unknown value: a multiplexer with no arm
 * selected, or the output of a port or unit that was not asked. A structure that has no meaning at all is refused.
 */
import type { Action, Fsmd, State, Update } from '../fsmd/fsmd.js';
import { mapOperands } from '../ir/instruction.js';
import { OUTSIDE } from '../ir/memory-object.js';
import { FALSE, isConstant, type Operand, TRUE, value, type Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import { unknownFor } from '../schedule/devices.js';
import { byName, lookup } from '../support/collections.js';
import { ModuleIndex, selected } from './module-index.js';
import type {
  ControlState,
  MemoryPort,
  Module,
  Multiplexer,
  OutsidePort,
  Register,
  UnitInstance,
  Writer,
} from './netlist.js';
import { inputsOf } from './used-cells.js';

export function viewModule(module: Module): Fsmd {
  const index = new ModuleIndex(module);
  const steady = byName([
    ...module.registers.map(({ output }) => output),
    ...(module.stableParameters ? module.parameters : []),
  ]);
  const pipelined = module.units.filter(({ kind }) => kind.latency !== 'blocking');
  const fleeting = byName(
    [...module.memoryPorts, ...pipelined.flatMap(({ stages }) => stages)].map(({ output }) => output),
  );
  const cycles = new Map(module.states.map((state) => [state.name, new Cycle(state, index, steady, fleeting)]));
  const states = [...cycles.values()].map(({ state, filled }): State => {
    if (state.next.kind !== 'choice') return state;
    const transitions = state.next.transitions.map((transition) => {
      const outputs = [...lookup(cycles, transition.target).consumed.values()];
      const updates = outputs.map((variable) => ({
        variable,
        value: filled.get(variable.name) ?? unknownFor(variable),
      }));
      return { ...transition, updates: [...transition.updates, ...updates] };
    });
    return { ...state, next: { ...state.next, transitions } };
  });
  const { name, signature, parameters, resultWidth, locals } = module;
  return { name, signature, parameters, resultWidth, locals, states };
}

/** Reads one state: the operation that it waits for, and then all that happens at the clock edge that ends it. */
class Cycle {
  readonly state: State;
  /** The outputs of ports and stages that it uses, and what it puts into them for the next state. */
  readonly consumed = new Map<string, Value>();
  readonly filled = new Map<string, Operand>();
  private readonly name: string;
  private readonly actions: Action[] = [];
  private readonly known = new Map<string, Operand>();

  constructor(
    control: ControlState,
    private readonly index: ModuleIndex,
    private readonly steady: ReadonlyMap<string, Value>,
    private readonly fleeting: ReadonlyMap<string, Value>,
  ) {
    const { module } = index;
    const name = (this.name = control.name);
    if (control === module.states[0])
      for (const parameter of module.parameters) this.known.set(parameter.name, parameter);
    this.wait(control === module.states[0]);
    for (const { cell } of index.volatileReads(name)) this.net(cell);
    for (const unit of index.units(name)) if (unit.kind.latency !== 'blocking') this.advance(unit);
    // Every net is worked out before anything is written.
    const next = this.leave(control);
    const reads = index.memoryReads(name).map((port) => ({ port, action: this.read(port) }));
    const writes = [
      ...index.wordWrites(name).map(({ object, index: word, writer }) => this.write(object, word, writer)),
      ...index.memoryWrites(name).map((port) => this.write(port.object, this.through(port.address), port.writer)),
    ];
    const prints = index.prints(name).map(({ print }) => mapOperands(print, (net) => this.net(net)) as Action);
    const readsThat = (forward: boolean): Action[] =>
      reads.filter(({ port }) => port.forwardsIn.includes(name) === forward).map(({ action }) => action);
    this.state = {
      name,
      actions: [...this.actions, ...readsThat(false), ...writes, ...readsThat(true), ...prints],
      next,
    };
    if (index.calls(name).length > 0) this.checkCall();
  }

  /** The callee has the memories, and its requests are OR-ed with this module's. */
  private checkCall(): void {
    const { calls, module, requesting } = this.index;
    const accesses = this.state.actions.some(({ kind }) => kind === 'read' || kind === 'write');
    if (accesses || module.memoryPorts.some(({ output }) => this.consumed.has(output.name)))
      this.refuse('uses a memory during a call');
    if (requesting(this.name).some((port) => port !== calls(this.name)[0]))
      this.refuse('drives another port during a call');
  }

  private wait(isEntry: boolean): void {
    const { calls, units, module } = this.index;
    const blocking = units(this.name).filter(({ kind }) => kind.latency === 'blocking');
    const requests = (['load', 'store'] as const).filter(
      (kind) => module.outside && selected(module.outside[kind], this.name),
    );
    if (calls(this.name).length + blocking.length + requests.length > (isEntry ? 0 : 1))
      this.refuse('waits for too much');
    for (const { callee, args, result } of calls(this.name)) {
      this.actions.push({ kind: 'call', callee, result, args: args.map((arg) => this.through(arg)) });
      if (result) this.known.set(result.name, result);
    }
    for (const unit of blocking) this.known.set(unit.stages[0].output.name, this.operate(unit));
    for (const kind of requests) if (module.outside) this.request(kind, module.outside);
  }

  private request(kind: 'load' | 'store', port: OutsidePort): void {
    const width = this.setting(port.size);
    const predicate = this.through(port[kind]);
    const access = {
      address: this.through(port.address),
      targets: [OUTSIDE],
      volatile: port.volatileIn.includes(this.name),
      predicate,
    };
    if (kind === 'store') {
      const data = this.through(port.data);
      this.actions.push({ kind, ...access, value: width === data.width ? data : this.compute('trunc', [data], width) });
      return;
    }
    const result = this.temporary(width);
    this.actions.push({ kind, ...access, result });
    for (const answer of port.answers.filter((net) => net.width === width))
      this.known.set(answer.name, this.choose(predicate, result, unknownFor(answer)));
  }

  private advance(unit: UnitInstance): void {
    unit.stages.forEach(({ output, filledIn }, stage) => {
      if (filledIn.includes(this.name))
        this.filled.set(output.name, stage === 0 ? this.operate(unit) : this.net(unit.stages[stage - 1].output));
    });
  }

  private operate({ kind, operation, operands }: UnitInstance): Operand {
    return this.compute(
      kind.operators[this.setting(operation)],
      operands.map((operand) => this.through(operand)),
      kind.resultWidth,
    );
  }

  private read({ object, side, address, observed, output, forwardsIn }: MemoryPort): Action {
    const writers = this.index.memoryWrites(this.name).filter((port) => port.object === object);
    const isWholeOnA = (port: MemoryPort): boolean =>
      port.side === 'a' && isConstant(this.through(port.writer.mask), -1n);
    if (forwardsIn.includes(this.name) && (side === 'a' || !writers.every(isWholeOnA)))
      this.refuse('forwards what cannot be forwarded');
    const happens = selected(observed, this.name);
    const [index, predicate] = [this.through(address), this.net(happens ?? TRUE)];
    const result = value(`${output.name}.read`, output.width);
    this.filled.set(output.name, result);
    return { kind: 'read', object, index, result, volatile: happens !== undefined, predicate };
  }

  private write(object: string, index: Operand, { strobe, data, mask, volatileIn }: Writer): Action {
    const [predicate, word, bytes] = [strobe, data, mask].map((multiplexer) => this.through(multiplexer));
    return {
      kind: 'write',
      object,
      index,
      value: word,
      mask: bytes,
      predicate,
      volatile: volatileIn.includes(this.name),
    };
  }

  private leave({ next, location }: ControlState): State['next'] {
    const { module, registers } = this.index;
    if (next.kind === 'trap') return { ...next, code: this.net(next.code) };
    if (next.kind === 'return')
      return { kind: 'return', value: module.resultWidth > 0 ? this.through(module.result) : undefined };
    const transitions = next.transitions.map(({ guard, target }, position) => ({
      guard: position === next.transitions.length - 1 ? TRUE : this.net(guard),
      target,
      updates: registers(this.name).flatMap((register) => this.load(register, position)),
    }));
    return { kind: 'choice', transitions, location };
  }

  private load({ output, preset, enable, input }: Register, transition: number): Update[] {
    const on = (multiplexer: Multiplexer, otherwise: Operand): Operand =>
      this.net(selected(multiplexer, this.name, transition) ?? otherwise);
    const enabled = on(enable, FALSE);
    const loaded = isConstant(enabled, 0n) ? output : this.choose(enabled, on(input, this.unknown(output)), output);
    const final = preset ? this.choose(on(preset.when, FALSE), preset.value, loaded) : loaded;
    return final === output ? [] : [{ variable: output, value: final }];
  }

  /** What a net carries in this state. The cells that drive it are worked out first. */
  private net(net: Operand): Operand {
    if (net.kind !== 'value') return net;
    const isOpen = (operand: Operand): operand is Value => operand.kind === 'value' && !this.known.has(operand.name);
    const path = [net].filter(isOpen);
    while (path.length > 0) {
      const here = path[path.length - 1];
      const cell = this.index.cells.get(here.name);
      const chosen = cell?.kind === 'multiplexer' ? selected(cell.input, this.name) : undefined;
      const open = (chosen ? [chosen] : cell && cell.kind !== 'multiplexer' ? inputsOf(cell) : []).find(isOpen);
      if (open) {
        if (path.push(open) > this.index.cells.size + 1) this.refuse('has a loop in its logic');
        continue;
      }
      path.pop();
      if (cell && cell.kind !== 'multiplexer')
        this.actions.push(mapOperands(cell, (input) => this.net(input)) as Action);
      if (this.fleeting.has(here.name)) this.consumed.set(here.name, here);
      const isDefined = cell ? cell.kind !== 'multiplexer' : this.steady.has(here.name) || this.fleeting.has(here.name);
      this.known.set(here.name, chosen ? this.net(chosen) : isDefined ? here : unknownFor(here));
    }
    return lookup(this.known, net.name);
  }

  private through(multiplexer: Multiplexer): Operand {
    return this.net(selected(multiplexer, this.name) ?? this.refuse('uses a port that it does not drive'));
  }

  private setting(multiplexer: Multiplexer): number {
    const net = this.through(multiplexer);
    return net.kind === 'constant' ? Number(net.value) : this.refuse('has a setting that is not a constant');
  }

  private unknown(like: Value): Value {
    const unknown = unknownFor(like);
    this.known.set(unknown.name, unknown);
    return unknown;
  }

  private choose(condition: Operand, ifSet: Operand, ifClear: Operand): Operand {
    if (condition.kind === 'constant') return condition.value ? ifSet : ifClear;
    return this.compute('select', [condition, ifSet, ifClear], ifSet.width);
  }

  private compute(operator: Operator, args: readonly Operand[], width: number): Value {
    const result = this.temporary(width);
    this.actions.push({ kind: 'compute', result, operator, args });
    return result;
  }

  private temporary(width: number): Value {
    return value(`#${this.actions.length}:${width}`, width);
  }

  private refuse(fault: string): never {
    throw new Error(`state ${this.name} of ${this.index.module.name} ${fault}`);
  }
}
