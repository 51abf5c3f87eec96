/** The inside of one Verilog module while it is being written: its names, its ports, and its wires in order. */
import type { Operand, Value } from '../ir/operand.js';
import { lookup } from '../support/collections.js';
import { literal, type Signal } from './expressions.js';
import { Identifiers } from './identifiers.js';
import type { Links } from './links.js';

export interface Wire extends Signal {
  readonly expression: string;
  readonly comment: string;
}

export class Scope {
  readonly identifiers: Identifiers;
  readonly inputs = new Set<Signal>();
  readonly outputs = new Map<Signal, string>();
  readonly wires: Wire[] = [];
  private readonly nets = new Map<string, string>();
  private readonly shared = new Map<string, string>();

  constructor(readonly links: Links) {
    this.identifiers = new Identifiers(links.identifiers);
  }

  text(net: Operand): string {
    if (net.kind === 'constant') return literal(net.value, net.width);
    return lookup(net.kind === 'symbol' ? this.links.addresses : this.nets, net.name);
  }

  /** Gives a net a name of its own, or says what stands for it. */
  name(net: Value, text = this.identifiers.fresh(net.name)): string {
    this.nets.set(net.name, text);
    return text;
  }

  listen(link: Signal): string {
    this.inputs.add(link);
    return link.name;
  }

  drive(link: Signal, expression: string): void {
    this.outputs.set(link, expression);
  }

  wire(wish: string, width: number, expression: string, comment = ''): string {
    const name = this.identifiers.fresh(wish);
    this.wires.push({ name, width, expression, comment });
    return name;
  }

  /** A name for a one-bit expression, which is built once however often it is asked for. */
  condition(wish: string, expression: string): string {
    if (!expression.includes(' ')) return expression;
    const name = this.shared.get(expression) ?? this.wire(wish, 1, expression);
    this.shared.set(expression, name);
    return name;
  }
}
