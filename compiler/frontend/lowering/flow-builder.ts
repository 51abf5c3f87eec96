/** Builds the blocks of one function, in which a variable is a name that may be assigned any number of times. */
import { Emitter } from '../../ir/emitter.js';
import { constant, isConstant, type Operand, type Value } from '../../ir/operand.js';
import type { Block, Terminator } from '../../ir/program.js';
import { jump } from '../../ir/traverse.js';
import { obtain } from '../../support/collections.js';
import type { Diagnostic, InputError } from '../../support/diagnostics.js';
import { NameSupply } from '../../support/names.js';
import type { Label } from '../typing/tree.js';

export class FlowBuilder extends Emitter {
  readonly blocks: Block[] = [];
  /** By block: what is wrong with it, should it turn out to be reachable. */
  readonly faults = new Map<string, (InputError | Diagnostic)[]>();
  private readonly variables = new Set<string>();
  private readonly labels = new Map<Label, string>();
  private current: string | undefined;

  constructor(parameterNames: readonly string[]) {
    super(new NameSupply(parameterNames));
    for (const name of parameterNames) this.variables.add(name);
    this.current = this.names.fresh('entry');
  }

  variable(width: number, name: string): Value {
    const variable = this.fresh(width, name);
    this.variables.add(variable.name);
    return variable;
  }

  /** A temporary that has just been computed becomes the variable itself, so `operand` must not be used again. */
  assign(variable: Value, operand: Operand): void {
    const last = this.instructions.at(-1);
    if (last && 'result' in last && last.result === operand && !this.variables.has(last.result.name))
      this.instructions[this.instructions.length - 1] = { ...last, result: variable };
    else this.emit({ kind: 'compute', result: variable, operator: 'copy', args: [operand] });
  }

  /** The operand as it is now, safe from later assignments and fit for any number of uses. */
  snapshot(operand: Operand): Operand {
    if (operand.kind !== 'value') return operand;
    const copy = this.variable(operand.width, this.variables.has(operand.name) ? operand.name : 't');
    this.assign(copy, operand);
    return copy;
  }

  report(fault: InputError | Diagnostic): void {
    obtain(this.faults, this.openBlock(), () => []).push(fault);
  }

  /** Control falls into the label's block. */
  enter(label: Label): void {
    this.jump(label);
    this.current = this.nameOf(label);
  }

  jump(label: Label): void {
    this.finish(jump(this.nameOf(label)));
  }

  /** Takes the first case that holds. */
  branch(arms: readonly (readonly [Operand, Label])[], otherwise: Label): void {
    const certain = arms.findIndex(([condition]) => isConstant(condition, 1n));
    const cases = (certain < 0 ? arms : arms.slice(0, certain))
      .filter(([condition]) => !isConstant(condition, 0n))
      .map(([condition, label]) => ({ condition, edge: { target: this.nameOf(label), args: [] } }));
    this.finish({ ...jump(this.nameOf(certain < 0 ? otherwise : arms[certain][1])), cases });
  }

  finish(terminator: Terminator): void {
    const isPointless = this.current === undefined && this.instructions.length === 0;
    if (isPointless) return;
    const located = { ...terminator, location: this.location };
    this.blocks.push({ name: this.openBlock(), parameters: [], instructions: this.take(), terminator: located });
    this.current = undefined;
  }

  /** Runs `body` for each 32-bit index below `count`. */
  repeat(name: string, count: Operand, body: (index: Operand) => void): void {
    const [test, turn, end] = ['test', 'body', 'end'].map((part) => ({ name: `${name}.${part}` }));
    const index = this.variable(32, `${name}.index`);
    this.assign(index, constant(0, 32));
    this.enter(test);
    this.branch([[this.binary('ult', index, count), turn]], end);
    this.enter(turn);
    body(index);
    this.assign(index, this.binary('add', index, 1));
    this.jump(test);
    this.enter(end);
  }

  /** Code after a jump goes into a block that nothing reaches. */
  private openBlock(): string {
    return (this.current ??= this.names.fresh('unreachable'));
  }

  private nameOf(label: Label): string {
    return obtain(this.labels, label, () => this.names.fresh(label.name));
  }
}
