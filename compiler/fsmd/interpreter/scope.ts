/**
 * The names in one generated function. No text of the program ever reaches the generated source: variables are
 * numbered, and everything else is handed in as a value.
 */
import { compileFunction } from 'node:vm';
import type { Operand, Value } from '../../ir/operand.js';
import { obtain } from '../../support/collections.js';
import type { Fsmd } from '../fsmd.js';
import { asBigInt, isWide, literal, type Code } from './expressions.js';
import type { Layout } from './layout.js';
import type { Runtime } from './runtime.js';

export class Scope {
  private readonly locals = new Map<string, Code>();
  private readonly bindings = new Map<unknown, string>();

  constructor(
    readonly machine: Fsmd,
    readonly layout: Layout,
    readonly runtime: Runtime,
  ) {}

  /** A name by which the generated code knows `value`. */
  bind(value: unknown): string {
    return obtain(this.bindings, value, () => `b${this.bindings.size}`);
  }

  code(operand: Operand): Code {
    const { width } = operand;
    if (operand.kind === 'constant') return { text: literal(operand.value, width), width };
    if (operand.kind === 'symbol') return { text: literal(BigInt(this.runtime.address(operand.name)), width), width };
    const slot = this.layout.slots.get(operand.name);
    if (slot !== undefined) return { text: `${isWide(width) ? 'wide' : 'narrow'}[${slot}]`, width };
    return obtain(this.locals, operand.name, () => ({ text: `v${this.locals.size}`, width }));
  }

  text(operand: Operand): string {
    return this.code(operand).text;
  }

  assign(variable: Value, expression: string): string {
    const code = this.code(variable);
    const { assignment } = this.runtime.observer;
    const statement = `${code.text}=${expression};${this.watch(variable)}`;
    if (!assignment) return statement;
    return `${statement}${this.bind(assignment)}(${this.bind(this.machine)},${this.bind(variable)},${asBigInt(code)});`;
  }

  /** Shows the variable to the observer, if that wants to see it. */
  watch(variable: Value): string {
    const hook = this.runtime.observer.watch?.(this.machine, variable);
    return hook ? `${this.bind(hook)}(${this.text(variable)});` : '';
  }

  /** `statements`, performed only where `predicate` is set. */
  guard(predicate: Operand, statements: string): string {
    if (predicate.kind === 'constant') return predicate.value ? statements : '';
    return statements && `if(${this.text(predicate)}){${statements}}`;
  }

  /** The function with these parameters and this body. */
  compile<F>(parameters: readonly string[], body: string): F {
    const locals = [...this.locals.values()].filter(({ text }) => !parameters.includes(text));
    const source = [
      `'use strict';const [${[...this.bindings.values()].join()}]=bindings;`,
      `return (function(${parameters.join()}){`,
      locals.map(({ text, width }) => `var ${text}=${literal(0n, width)};`).join(''),
      body,
      '});',
    ];
    const create = compileFunction(source.join('\n'), ['bindings']) as (bindings: unknown[]) => F;
    return create([...this.bindings.keys()]);
  }
}
