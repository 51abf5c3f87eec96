/**
 * What every net of a circuit carries in one clock cycle, as terms. A cycle is a variation of another: only the logic
 * whose inputs differ is worked out again, so a state costs as much as it uses of the design, and not the whole.
 */
import { lookup, obtain } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { Circuit } from './circuit.js';
import type { Input, Node, Register, Sink } from './parts.js';
import type { Bits } from './yosys.js';

export type Settings = readonly (readonly [Input | Register, Term])[];

export class Cycle {
  /** The sinks that may do anything other than what they do in the base; without a base, all. */
  readonly disturbed = new Set<Sink>();
  private readonly values = new Map<Node, Term>();
  private readonly nextValues = new Map<Node, Term>();

  /** An input or a register that has no setting is as in the base; without a base, arbitrary. */
  constructor(
    private readonly circuit: Circuit,
    settings: Settings,
    readonly base?: Cycle,
  ) {
    const stale = new Uint8Array(circuit.order.length).fill(base ? 0 : 1);
    const set = (node: Node, value: Term): void => {
      if (value === base?.valueOf(node)) return;
      this.values.set(node, value);
      if (node.kind === 'register') this.disturbed.add(node);
      for (const reader of circuit.readersOf(node))
        if (reader.kind === 'logic') stale[lookup(circuit.places, reader)] = 1;
        else this.disturbed.add(reader);
    };
    for (const part of base ? [] : circuit.parts)
      if (part.kind === 'input' || part.kind === 'register') set(part, circuit.arbitrary(part.output.length));
      else if (part.kind !== 'logic') this.disturbed.add(part);
    for (const [node, value] of settings) set(node, value);
    for (let place = stale.indexOf(1); place >= 0; place = stale.indexOf(1, place + 1)) {
      const logic = circuit.order[place];
      set(logic, logic.evaluate(logic.inputs.map((bits) => this.read(bits))));
    }
  }

  with(settings: Settings): Cycle {
    return new Cycle(this.circuit, settings, this);
  }

  readonly valueOf = (node: Node): Term =>
    this.values.get(node) ?? this.base?.valueOf(node) ?? lookup(this.values, node);

  read(bits: Bits): Term {
    return this.circuit.read(bits, this.valueOf);
  }

  /** What the bits carry in the cycle after. They must depend on registers alone. */
  readNext(bits: Bits): Term {
    return this.circuit.read(bits, (node) =>
      obtain(this.nextValues, node, () => {
        if (node.kind === 'input') throw new Error('an input has no next value');
        if (node.kind === 'register') return this.read(node.next);
        return node.evaluate(node.inputs.map((input) => this.readNext(input)));
      }),
    );
  }
}

/** Reads bits knowing nothing but that `input` is set: the result is a constant only where that alone forces it. */
export function forcedBy(circuit: Circuit, input: Input): (bits: Bits) => Term {
  const forced = new Map<Node, Term>([[input, circuit.terms.table.one]]);
  const read = (bits: Bits): Term =>
    circuit.read(bits, (node) => forced.get(node) ?? circuit.arbitrary(node.output.length));
  for (const logic of circuit.order) {
    if (!logic.inputs.some((bits) => circuit.sourcesOf(bits).some((source) => forced.has(source)))) continue;
    const value = logic.evaluate(logic.inputs.map(read));
    if (value.kind === 'constant') forced.set(logic, value);
  }
  return read;
}
