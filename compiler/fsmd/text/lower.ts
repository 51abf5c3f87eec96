/**
 * From the text of machines to programs whose top function makes one computation: from the reset state until it is
 * entered again, or a final state is. Ports become volatile accesses to outside memory.
 */
import { constructSsa } from '../../ir/construct-ssa.js';
import { Emitter } from '../../ir/emitter.js';
import { type MemoryObject, OUTSIDE } from '../../ir/memory-object.js';
import { addressOf, constant, FALSE, type Operand, TRUE, value } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import type { Block, Edge, Program, Terminator } from '../../ir/program.js';
import { jump } from '../../ir/traverse.js';
import { byName, lookup } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import { NameSupply } from '../../support/names.js';
import { type Declarations, declare, INTEGER, SUBSCRIPT_BITS } from './declarations.js';
import {
  type Expression,
  inOrderOfEffect,
  isSure,
  type MachineText,
  type Place,
  type StateText,
  type TransitionText,
} from './syntax.js';

/** No name in a file has a hyphen, so these are free. */
const TOP = 'one-computation';
const [ENTRY, END, STUCK] = ['at-reset', 'at-end', 'no-transition'];

const WIDTH = 32;
const WHOLE_WORD = constant(-1, 4);

const ARITHMETIC: Readonly<Record<string, Operator>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'sdiv',
  '%': 'srem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'ashr',
  '==': 'eq',
  '!=': 'ne',
  '<': 'slt',
  '<=': 'sle',
};
const MIRRORED: Readonly<Record<string, Operator | undefined>> = { '>': 'slt', '>=': 'sle' };

/** The machines that are to be compared are lowered together, for they must agree on inputs and outputs. */
export function lowerMachines(machines: readonly MachineText[]): Program[] {
  return declare(machines).map((declarations, side) => new Lowering(machines[side], declarations).program());
}

class Lowering {
  /** Its temporaries start at `t.1`, which no variable of a file is called. */
  private readonly emitter = new Emitter(new NameSupply(['t']));
  private readonly blocks: Block[] = [];
  private readonly objects: ReadonlyMap<string, MemoryObject>;
  /** Where the part of a condition that is being lowered counts: `&&` and `||` skip their right sides. */
  private evaluated: Operand = TRUE;

  constructor(
    private readonly machine: MachineText,
    private readonly declarations: Declarations,
  ) {
    this.objects = byName(declarations.objects);
  }

  program(): Program {
    const { parameters, objects, ports } = this.declarations;
    const [reset] = this.machine;
    this.close(ENTRY, jump(reset.name));
    const states = byName(this.machine);
    const reached = new Set([reset]);
    for (const state of reached) {
      this.lowerState(state);
      for (const { target } of state.transitions) reached.add(lookup(states, target.name));
    }
    this.close(END, { kind: 'return', location: reset.location });
    this.close(STUCK, { kind: 'trap', reason: 'abort', code: constant(0, WIDTH), location: reset.location });
    const fn = constructSsa({
      name: TOP,
      signature: { parameters: parameters.map((name) => ({ name, type: INTEGER })), result: { kind: 'void' } },
      parameters: parameters.map((name) => value(name, WIDTH)),
      resultWidth: 0,
      locals: objects.filter(({ open }) => !open).map(({ name }) => name),
      blocks: this.blocks,
      attributes: [],
      location: reset.location,
    });
    return { top: TOP, functions: [fn], objects, externals: ports, hasNoFunctionPointers: true };
  }

  private close(name: string, terminator: Terminator): void {
    this.blocks.push({ name, parameters: [], instructions: this.emitter.take(), terminator });
  }

  private lowerState({ name, transitions, location }: StateText): void {
    const last = transitions.findIndex((transition, position) => isSure(transition, transitions[position - 1]));
    const possible = last < 0 ? transitions : transitions.slice(0, last + 1);
    const cases = possible.flatMap((transition, position) => {
      this.emitter.location = transition.location;
      if (position === last || !transition.condition) return [];
      return [{ condition: this.condition(transition.condition), edge: edgeTo(`${name}-${position + 1}`) }];
    });
    const otherwise = last >= 0 ? `${name}-${last + 1}` : transitions.length > 0 ? STUCK : END;
    this.close(name, { kind: 'branch', cases, otherwise: edgeTo(otherwise), location });
    possible.forEach((transition, position) => {
      this.lowerOperations(transition);
      const target = transition.target.name === this.machine[0].name ? END : transition.target.name;
      this.close(`${name}-${position + 1}`, { ...jump(target), location: transition.location });
    });
  }

  /** All is computed before anything changes. */
  private lowerOperations({ operations }: TransitionText): void {
    const { emitter } = this;
    const changes = inOrderOfEffect(operations).flatMap((operation) => {
      const { location } = operation.kind === 'write' ? operation.port : operation.place;
      emitter.location = location;
      if (operation.kind === 'write') {
        emitter.emit({ kind: 'store', value: this.number(operation.value), ...portAccess(operation.port.name) });
        return [];
      }
      const result = emitter.fresh(WIDTH);
      if (operation.kind === 'read') emitter.emit({ kind: 'load', result, ...portAccess(operation.port.name) });
      else emitter.emit({ kind: 'compute', result, operator: 'copy', args: [this.number(operation.value)] });
      return [{ name: operation.place.name, index: this.index(operation.place), result, location }];
    });
    for (const { name, index, result, location } of changes) {
      emitter.emit(
        this.objects.has(name)
          ? {
              kind: 'write',
              object: name,
              index,
              value: result,
              mask: WHOLE_WORD,
              volatile: false,
              predicate: TRUE,
              location,
            }
          : { kind: 'compute', result: value(name, WIDTH), operator: 'copy', args: [result], location },
      );
    }
  }

  /** A subscript out of bounds is marked as C's use of an unset variable is, so no counterexample rests on it. */
  private index({ name, subscripts, location }: Place): Operand {
    if (subscripts.length === 0) return FALSE;
    const { emitter } = this;
    const bits = SUBSCRIPT_BITS[subscripts.length - 1];
    let flat: Operand | undefined;
    for (const subscript of subscripts.map((expression) => this.number(expression))) {
      if (subscript.kind === 'constant' && subscript.value >= 2 ** bits)
        throw new InputError(`a subscript of '${name}' must lie between 0 and ${2 ** bits - 1}`, location);
      const strays = emitter.both(this.evaluated, emitter.binary('ult', constant(2 ** bits - 1, WIDTH), subscript));
      if (strays.kind !== 'constant') emitter.emit({ kind: 'unset', variable: `${name}[…]`, predicate: strays });
      const part = emitter.resize(emitter.resize(subscript, bits), bits * subscripts.length);
      flat = flat ? emitter.binary('or', emitter.binary('shl', flat, bits), part) : part;
    }
    return flat ?? FALSE;
  }

  private number(expression: Expression): Operand {
    return this.emitter.resize(this.lower(expression), WIDTH);
  }

  private condition(expression: Expression): Operand {
    const operand = this.lower(expression);
    return operand.width === 1 ? operand : this.emitter.binary('ne', operand, 0);
  }

  /** Gives one bit for a truth value, and a word otherwise. */
  private lower(expression: Expression): Operand {
    const { emitter } = this;
    switch (expression.kind) {
      case 'number':
        return constant(expression.value, WIDTH);
      case 'place': {
        const { name } = expression;
        if (!this.objects.has(name)) return value(name, WIDTH);
        const [index, result] = [this.index(expression), emitter.fresh(WIDTH)];
        emitter.emit({ kind: 'read', result, object: name, index, volatile: false, predicate: TRUE });
        return result;
      }
      case 'unary': {
        if (expression.operator === '!') return emitter.not(this.condition(expression.operand));
        const operand = this.number(expression.operand);
        if (expression.operator === '+') return operand;
        return expression.operator === '~' ? emitter.not(operand) : emitter.binary('sub', constant(0, WIDTH), operand);
      }
      case 'binary':
        return this.binary(expression.operator, expression.left, expression.right);
    }
  }

  private binary(sign: string, left: Expression, right: Expression): Operand {
    const { emitter, evaluated } = this;
    if (sign === '&&' || sign === '||') {
      const first = this.condition(left);
      this.evaluated = emitter.both(evaluated, sign === '&&' ? first : emitter.not(first));
      const second = this.condition(right);
      this.evaluated = evaluated;
      return emitter.binary(sign === '&&' ? 'and' : 'or', first, second);
    }
    const [a, b] = [this.number(left), this.number(right)];
    const mirrored = MIRRORED[sign];
    return mirrored ? emitter.binary(mirrored, b, a) : emitter.binary(ARITHMETIC[sign], a, b);
  }
}

function portAccess(port: string): { address: Operand; targets: string[]; volatile: true; predicate: Operand } {
  return { address: addressOf(port), targets: [OUTSIDE], volatile: true, predicate: TRUE };
}

function edgeTo(target: string): Edge {
  return { target, args: [] };
}
