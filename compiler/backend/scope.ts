/** The inside of one Verilog module while it is being written: its names, ports and declarations. */
import type { Operand, Value } from '../ir/operand.js';
import { lookup } from '../support/collections.js';
import { literal, type Signal } from './expressions.js';
import { Identifiers } from './identifiers.js';
import type { Links } from './links.js';

interface Wire extends Signal {
  readonly expression: string;
  readonly comment: string;
}

export interface Assignment {
  readonly name: string;
  readonly value: string;
}

export interface Instance {
  readonly module: string;
  readonly name: string;
  readonly parameters: readonly (readonly [string, string | number])[];
  readonly connections: readonly (readonly [string, string])[];
}

export class Scope {
  readonly identifiers: Identifiers;
  readonly inputs = new Set<Signal>();
  readonly outputs = new Map<Signal, string>();
  readonly wires: Wire[] = [];
  readonly registers: (Signal & { readonly comment: string })[] = [];
  /** The registers that reset clears, with their next values. */
  readonly flags: Assignment[] = [];
  readonly instances: Instance[] = [];
  /** The outputs of the instances. */
  readonly nets: Signal[] = [];
  /** What stands for each net. */
  readonly texts = new Map<string, string>();
  private readonly shared = new Map<string, string>();

  /** `libraryModule` gives the name under which a file of runtime-ip/rtl/ is part of the design. */
  constructor(
    readonly links: Links,
    readonly libraryModule: (file: string) => string,
  ) {
    this.identifiers = new Identifiers(links.identifiers);
  }

  text(net: Operand): string {
    if (net.kind === 'constant') return literal(net.value, net.width);
    return lookup(net.kind === 'symbol' ? this.links.addresses : this.texts, net.name);
  }

  /** Gives a net a name of its own, or says what stands for it. */
  name(net: Value, text = this.identifiers.fresh(net.name)): string {
    this.texts.set(net.name, text);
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

  flag(name: string, value: string): string {
    this.registers.push({ name, width: 1, comment: '' });
    this.flags.push({ name, value });
    return name;
  }

  net(wish: string, width: number): string {
    const name = this.identifiers.fresh(wish);
    this.nets.push({ name, width });
    return name;
  }

  /** Gives the name of the instance. */
  instantiate(
    file: string,
    wish: string,
    parameters: Readonly<Record<string, number>>,
    ports: Readonly<Record<string, string>>,
  ): string {
    const [module, name] = [this.libraryModule(file), this.identifiers.fresh(wish)];
    this.instances.push({ module, name, parameters: Object.entries(parameters), connections: Object.entries(ports) });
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
