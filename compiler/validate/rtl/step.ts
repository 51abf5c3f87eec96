/** One state of a machine, executed symbolically from whatever the circuit's registers and memories hold. */
import type { Action, State } from '../../fsmd/fsmd.js';
import type { Call, Compute, Load, Read, Store, Write as WriteAction } from '../../ir/instruction.js';
import { indexWidth, wordCount, wordWidth } from '../../ir/memory-object.js';
import type { Operand, Value } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import { ones } from '../../support/bits.js';
import { obtain, range } from '../../support/collections.js';
import { demand } from '../execution/variables.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Cycle } from './cycle.js';
import type { Controller, Design } from './design.js';
import { fieldOf, wordAfter } from './fields.js';
import type { Write } from './parts.js';
import type { RemoteFunction } from './ports.js';
import { recognise } from './yosys.js';

/** An action that makes its state last until it is done, and its operands. */
export type Wait =
  | { readonly kind: 'call'; readonly callee: Controller; readonly args: readonly Term[] }
  | {
      readonly kind: 'unit';
      readonly operator: Operator;
      readonly width: number;
      readonly args: readonly Term[];
      readonly result: Term;
    }
  | RemoteCall
  | Request;

export interface RemoteCall {
  readonly kind: 'remote-call';
  readonly callee: RemoteFunction;
  readonly args: readonly Term[];
}

export interface Request {
  readonly kind: 'load' | 'store';
  readonly predicate: Term;
  readonly address: Term;
  readonly width: number;
  readonly data?: Term;
}

const BLOCKING: ReadonlySet<Operator> = new Set(['udiv', 'urem', 'sdiv', 'srem', 'fdiv', 'fsqrt'] as const);

export class Step {
  /** The variables that the state assigns before it leaves. */
  readonly values = new Map<string, Term>();
  readonly writes = new Map<string, Write<Term>[]>();
  wait?: Wait;
  private readonly terms: Terms;

  /** `args` are for the entry of a function that was called; those of the top function stay at its ports. */
  constructor(
    private readonly design: Design,
    private readonly idle: Cycle,
    readonly controller: Controller,
    readonly state: State,
    args?: readonly Term[],
  ) {
    this.terms = design.circuit.terms;
    if (args) controller.machine.parameters.forEach(({ name }, position) => this.values.set(name, args[position]));
    for (const action of state.actions) {
      const result = this.perform(action);
      if (result && 'result' in action && action.result) this.values.set(action.result.name, result);
    }
    const accesses = state.actions.some(({ kind }) => kind === 'read' || kind === 'write');
    demand(!accesses || this.wait?.kind !== 'call', `'${state.name}' uses a memory during a call`);
    demand(!this.wait || state !== controller.machine.states[0], 'the entry waits');
  }

  valueOf(operand: Operand): Term {
    const { table } = this.terms;
    if (operand.kind === 'constant') return table.constant(operand.value);
    if (operand.kind === 'value') return this.values.get(operand.name) ?? this.heldValue(operand);
    const address = this.design.ports.addresses.get(operand.name);
    recognise(address !== undefined, `no parameter for the address of '${operand.name}'`);
    return this.idle.valueOf(address);
  }

  /** Whether the operand stands for any value at all: a variable that nothing ever assigns. */
  isUnknown(operand: Operand): boolean {
    const { assigned, holders, machine } = this.controller;
    if (operand.kind !== 'value' || assigned.has(operand.name) || holders.has(operand.name)) return false;
    return !machine.parameters.some(({ name }) => name === operand.name);
  }

  private heldValue(variable: Value): Term {
    const { design, controller } = this;
    const { name, width } = variable;
    const position = controller.machine.parameters.findIndex((parameter) => parameter.name === name);
    if (position >= 0 && controller.machine.name === design.system.top && !controller.assigned.has(name))
      return this.idle.valueOf(design.ports.parameters[position]);
    if (this.isUnknown(variable)) return design.circuit.arbitrary(width);
    const holder = controller.holders.get(name);
    recognise(holder !== undefined && position < 0, `no register for '${name}'`);
    return this.idle.read(holder);
  }

  /** Prints exist in simulation alone, and whether an access is volatile does not show in the hardware. */
  private perform(action: Action): Term | void {
    switch (action.kind) {
      case 'compute':
        return this.compute(action);
      case 'read':
        return this.read(action);
      case 'write':
        return this.write(action);
      case 'load':
      case 'store':
        return this.reachOutside(action);
      case 'call':
        return this.call(action);
      case 'print':
      case 'probe':
      case 'unset':
        return undefined;
    }
  }

  private waitFor(wait: Wait): void {
    demand(this.wait === undefined, `'${this.state.name}' waits twice`);
    this.wait = wait;
  }

  private compute({ operator, args: operands, result: { width } }: Compute): Term {
    const args = operands.map((operand) => this.valueOf(operand));
    const widths = operands.map((operand) => operand.width);
    const result = this.terms.compute(operator, args, widths, width);
    if (BLOCKING.has(operator)) this.waitFor({ kind: 'unit', operator, width, args, result });
    return result;
  }

  private callRemote({ callee: name, args, result }: Call, callee: RemoteFunction): Term | void {
    const widths = callee.parameters.map(({ length }) => length);
    const fits =
      args.map(({ width }) => width).join() === widths.join() && result?.width === callee.result?.output.length;
    recognise(fits, `ports that misfit '${name}'`);
    this.waitFor({ kind: 'remote-call', callee, args: args.map((arg) => this.valueOf(arg)) });
    return callee.result && this.idle.valueOf(callee.result);
  }

  private call(call: Call): Term | void {
    const { callee: name, args, result } = call;
    const remote = this.design.ports.waitCalls.get(name);
    if (remote && !this.design.controllers.has(name)) return this.callRemote(call, remote);
    const callee = this.design.controller(name);
    const { parameters, resultWidth } = callee.machine;
    const fits = args.length === parameters.length && args.every(({ width }, at) => width === parameters[at].width);
    demand(
      fits && (!result || result.width === resultWidth) && name !== this.design.system.top,
      `a call misfits '${name}'`,
    );
    this.waitFor({ kind: 'call', callee, args: args.map((arg) => this.valueOf(arg)) });
    if (!result) return;
    recognise(callee.result !== undefined, `no register for the result of '${name}'`);
    return this.idle.read(callee.result);
  }

  private reachOutside(access: Load | Store): Term | void {
    const { terms } = this;
    const { outside } = this.design.ports;
    recognise(outside !== undefined, 'no ports for outside memory');
    const [predicate, address] = [this.valueOf(access.predicate), this.valueOf(access.address)];
    if (access.kind === 'store')
      return this.waitFor({
        kind: 'store',
        predicate,
        address,
        width: access.value.width,
        data: this.valueOf(access.value),
      });
    const { width } = access.result;
    this.waitFor({ kind: 'load', predicate, address, width });
    return terms.logic.ite(predicate, terms.low(this.idle.valueOf(outside.answer), width), terms.table.zero);
  }

  /** The word that an access names, as it is when the state begins. */
  private wordOf({ object: name, index: operand }: Read | WriteAction, width: number): { old: Term; index: Term } {
    const { design, terms } = this;
    const object = design.object(name);
    demand(operand.width === indexWidth(object) && width === wordWidth(object), 'an access misfits its object');
    const index = wordCount(object) > 1 ? this.valueOf(operand) : terms.table.zero;
    return { old: design.wordAt(name, index, this.idle), index };
  }

  private read(read: Read): Term {
    const { width } = read.result;
    return wordAfter(this.terms, this.writes.get(read.object) ?? [], { ...this.wordOf(read, width), width });
  }

  private write(write: WriteAction): void {
    const { terms } = this;
    const { width } = write.value;
    demand(write.mask.width * 8 === width, 'a mask misfits its object');
    const address = this.wordOf(write, width).index;
    const [enable, data, mask] = [write.predicate, write.value, write.mask].map((operand) => this.valueOf(operand));
    const writes = obtain(this.writes, write.object, () => []);
    if (mask === terms.table.constant(ones(width / 8)))
      return void writes.push({ enable, address, data, offset: 0, width });
    for (const byte of range(width / 8))
      writes.push({
        enable: terms.logic.and(enable, fieldOf(terms, mask, byte, 1)),
        address,
        data: fieldOf(terms, data, 8 * byte, 8),
        offset: 8 * byte,
        width: 8,
      });
  }
}
