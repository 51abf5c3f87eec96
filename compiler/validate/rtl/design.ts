/**
 * The relation between a system of machines and a circuit: the legend, with each name looked up and its shape checked.
 * Whether the relation holds is then proved cycle by cycle.
 */
import type { Fsmd, System } from '../../fsmd/fsmd.js';
import type { FunctionLegend, Legend } from '../../fsmd/legend.js';
import { type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { byName, groupBy, obtain } from '../../support/collections.js';
import { type Variables, variablesOf } from '../execution/variables.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Circuit } from './circuit.js';
import type { Cycle } from './cycle.js';
import type { BlockingUnit, Memory, Node, Register } from './parts.js';
import { type Ports, portsOf } from './ports.js';
import { type Bits, type Netlist, recognise } from './yosys.js';

export interface Controller {
  readonly machine: Fsmd;
  readonly variables: Variables;
  /** The variables that some state assigns. */
  readonly assigned: ReadonlySet<string>;
  readonly states: ReadonlyMap<string, Register>;
  readonly waiting?: Register;
  readonly returned: Register;
  readonly trapped?: Register;
  readonly result?: Bits;
  readonly holders: ReadonlyMap<string, Bits>;
  /** The variables whose holders depend on a register. */
  readonly heldBy: ReadonlyMap<Register, readonly string[]>;
}

/** A word of an object that is kept in registers. */
export interface StoredWord {
  readonly object: MemoryObject;
  readonly index: number;
  readonly bits: Bits;
}

export class Design {
  readonly circuit: Circuit;
  readonly ports: Ports;
  readonly objects: ReadonlyMap<string, MemoryObject>;
  readonly controllers = new Map<string, Controller>();
  /** The registers of all controllers, which reset clears, and their names. */
  readonly flags = new Map<Register, string>();
  readonly words: ReadonlyMap<string, readonly StoredWord[]>;
  readonly wordsIn = new Map<Register, StoredWord[]>();
  readonly memories = new Map<string, Memory>();
  readonly objectIn = new Map<Memory, MemoryObject>();
  readonly units: readonly BlockingUnit[];
  /** The functions that rely on a register to keep its value while they wait for a call. */
  readonly keepers = new Map<Register, Set<Controller>>();
  /** For each function, the states that call it. */
  readonly callers = new Map<string, { readonly caller: Controller; readonly state: string }[]>();

  constructor(
    terms: Terms,
    netlist: Netlist,
    readonly system: System,
    legend: Legend,
  ) {
    const blocks = new Map([...legend.library].map(([file, module]) => [module, file]));
    const flags = [...legend.functions.values()].flatMap(({ instance, states }) =>
      [...states.values()].map((name) => `${instance}.${name}`),
    );
    this.circuit = new Circuit(terms, netlist, blocks, flags);
    this.ports = portsOf(this.circuit, system, legend);
    this.objects = byName(system.objects);
    this.units = this.circuit.parts.filter((part) => part.kind === 'unit');
    for (const machine of system.machines) this.addController(machine, legend.functions.get(machine.name));
    this.words = groupBy(
      legend.words.map((word) => this.addWord(word)),
      ({ object }) => object.name,
    );
    const memories = byName(this.circuit.parts.filter((part) => part.kind === 'memory'));
    for (const [object, name] of legend.memories) this.addMemory(this.object(object), memories.get(name));
    for (const { object, answer } of this.ports.exports) this.registersBehind(answer, `${object.name}_rdata`);
    recognise(this.objectIn.size === memories.size, 'a memory that holds no object');
    for (const register of [
      ...this.wordsIn.keys(),
      ...[...this.controllers.values()].flatMap(({ heldBy }) => [...heldBy.keys()]),
    ])
      recognise(!this.flags.has(register), `data in the controller's '${this.flags.get(register)}'`);
  }

  object(name: string): MemoryObject {
    const object = this.objects.get(name);
    recognise(object !== undefined, `storage for '${name}', which is no object`);
    return object;
  }

  /** What a word of an object is in a cycle. */
  wordAt(object: string, index: Term, cycle: Cycle): Term {
    const { arrays, table } = this.circuit.terms;
    const memory = this.memories.get(object);
    if (memory) return arrays.select(memory.contents, index);
    const word = this.words.get(object)?.find((stored) => index === table.constant(BigInt(stored.index)));
    recognise(word !== undefined, `no storage for a word of '${object}'`);
    return cycle.read(word.bits);
  }

  controller(name: string): Controller {
    const controller = this.controllers.get(name);
    recognise(controller !== undefined, `no module for '${name}'`);
    return controller;
  }

  private addController(machine: Fsmd, legend: FunctionLegend | undefined): void {
    recognise(legend !== undefined, `no module for '${machine.name}'`);
    const below = (name: string): string => `${legend.instance}.${name}`;
    const flag = (name: string | undefined): Register | undefined => (name ? this.flag(below(name)) : undefined);
    const variables = variablesOf(machine);
    const states = machine.states.slice(1).map(({ name }) => {
      const register = flag(legend.states.get(name));
      recognise(register !== undefined, `no flip-flop for the state '${name}'`);
      return [name, register] as const;
    });
    const holders = new Map<string, Bits>();
    const heldBy = new Map<Register, string[]>();
    for (const [variable, name] of legend.variables) {
      const width = variables.widths.get(variable);
      if (width === undefined) continue;
      const bits = this.sized(below(name), width);
      holders.set(variable, bits);
      for (const register of this.registersBehind(bits, name)) obtain(heldBy, register, () => []).push(variable);
    }
    const ownResult = legend.result && this.sized(below(legend.result), machine.resultWidth);
    const result = (machine.name === this.system.top ? this.ports.result : ownResult) || undefined;
    for (const register of result ? this.registersBehind(result, 'result') : []) obtain(heldBy, register, () => []);
    const controller: Controller = {
      machine,
      variables,
      assigned: new Set([...variables.assigned.values()].flatMap((names) => [...names])),
      states: new Map(states),
      waiting: flag(legend.waiting),
      returned: this.flag(below(legend.returned)),
      trapped: flag(legend.trapped),
      result,
      holders,
      heldBy,
    };
    this.controllers.set(machine.name, controller);
    this.addCalls(controller);
  }

  private addCalls(caller: Controller): void {
    const kept = new Set<string>();
    for (const { name: state, actions } of caller.machine.states)
      for (const action of actions) {
        if (action.kind !== 'call') continue;
        obtain(this.callers, action.callee, () => []).push({ caller, state });
        for (const variable of caller.variables.liveAt(state)) kept.add(variable);
      }
    for (const [register, held] of caller.heldBy)
      if (held.some((variable) => kept.has(variable))) obtain(this.keepers, register, () => new Set()).add(caller);
  }

  private addWord({ object: name, index, net }: Legend['words'][number]): StoredWord {
    const object = this.object(name);
    const word = { object, index, bits: this.sized(net, wordWidth(object)) };
    for (const register of this.registersBehind(word.bits, net)) obtain(this.wordsIn, register, () => []).push(word);
    return word;
  }

  private addMemory(object: MemoryObject, memory: Memory | undefined): void {
    const fits = memory?.depth === wordCount(object) && memory.width === wordWidth(object);
    recognise(
      fits && !this.objectIn.has(memory) && !this.words.has(object.name),
      `no memory that fits '${object.name}'`,
    );
    this.memories.set(object.name, memory);
    this.objectIn.set(memory, object);
  }

  private sized(name: string, width: number): Bits {
    const bits = this.circuit.net(name);
    recognise(bits.length === width, `${bits.length} bits in '${name}', not ${width}`);
    return bits;
  }

  private flag(name: string): Register {
    const register = this.circuit.sourcesOf(this.sized(name, 1)).at(0);
    const isOwn = register?.kind === 'register' && register.output.length === 1 && !this.flags.has(register);
    recognise(isOwn, `no flip-flop of its own for '${name}'`);
    this.flags.set(register, name);
    return register;
  }

  /** What holds a value from one cycle to the next is a register, or a choice between registers. */
  private registersBehind(bits: Bits, name: string): Register[] {
    const nodes = new Set<Node>(this.circuit.sourcesOf(bits));
    for (const node of nodes) {
      const isSteady = node.kind === 'register' || (node.kind === 'logic' && node.isChoice === true);
      recognise(isSteady, `no register behind '${name}'`);
      if (node.kind === 'logic')
        for (const source of node.inputs.flatMap((input) => this.circuit.sourcesOf(input))) nodes.add(source);
    }
    return [...nodes].filter((node) => node.kind === 'register');
  }
}
