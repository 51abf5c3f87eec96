/** A flat design as a graph: who drives each bit, who reads each node, and an order in which the logic settles. */
import { ones } from '../../support/bits.js';
import { lookup, memoize, obtain } from '../../support/collections.js';
import { LinearForm } from '../terms/linear-form.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { fieldOf } from './fields.js';
import { inputsOf, type Logic, type Node, type Part, type Sink } from './parts.js';
import { PartReader } from './read-parts.js';
import { type Bit, type Bits, type Netlist, pin, recognise } from './yosys.js';

/** Adjacent bits of one node, and then copies of the last of them up to `extended` bits; or bits of no node. */
type Run =
  | { readonly node: Node; readonly offset: number; width: number; extended: number }
  | { readonly node?: undefined; readonly term: Term; readonly extended: number };

export class Circuit {
  readonly parts: readonly Part[];
  /** Each comes after the logic that drives it. */
  readonly order: readonly Logic[];
  readonly places = new Map<Logic, number>();
  private readonly nets: Map<string, Bits>;
  private readonly drivers = new Map<Bit, { readonly node: Node; readonly offset: number }>();
  private readonly readers = new Map<Node, (Logic | Sink)[]>();
  private readonly initialBits = new Map<Bit, string>();
  private readonly names = new Map<Bit, string>();
  private symbols = 0;

  /** `blocks` has the file of each library module. Each net of `flags` is to be a register of its own. */
  constructor(
    readonly terms: Terms,
    readonly netlist: Netlist,
    blocks: ReadonlyMap<string, string>,
    flags: readonly string[],
  ) {
    this.nets = new Map(Object.entries(netlist.netnames).map(([name, { bits }]) => [name, bits]));
    for (const [name, { bits, attributes }] of Object.entries(netlist.netnames)) {
      bits.forEach((bit, position) => {
        if (!name.startsWith('$') && !this.names.has(bit)) this.names.set(bit, name);
        const initial = attributes.init?.at(-1 - position);
        if (initial === '0' || initial === '1') this.initialBits.set(bit, initial);
      });
    }
    const flagBits = new Set(flags.flatMap((name) => this.net(name)));
    // Yosys gives its own temporaries flip-flops, which nothing reads. Any reader would get an arbitrary value.
    const cells = Object.entries(netlist.cells).filter(
      ([, cell]) => cell.type !== '$dff' || pin(cell, 'Q').some((bit) => this.names.has(bit)),
    );
    const reader = new PartReader(terms, new Map(cells), blocks, this.port('clock', 'input', 1)[0], flagBits);
    for (const [name, bits] of reader.innerNets) this.nets.set(name, bits);
    const inputs = Object.values(netlist.ports).filter(({ direction }) => direction !== 'output');
    this.parts = [...inputs.map(({ bits }) => ({ kind: 'input', output: bits }) as const), ...reader.parts];
    for (const part of this.parts) if ('output' in part) this.drive(part);
    this.order = this.connect();
    this.order.forEach((logic, place) => this.places.set(logic, place));
  }

  net(name: string): Bits {
    const bits = this.nets.get(name);
    recognise(bits !== undefined, `no '${name}'`);
    return bits;
  }

  port(name: string, direction: 'input' | 'output', width: number): Bits {
    const port = Object.hasOwn(this.netlist.ports, name) ? this.netlist.ports[name] : undefined;
    recognise(
      port?.direction === direction && port.bits.length === width,
      `no ${direction} '${name}' of ${width} bits`,
    );
    return port.bits;
  }

  /** For a message. */
  nameOf({ output }: Node): string {
    return this.names.get(output[0]) ?? 'a stage of a unit';
  }

  /** `0`, `1`, or nothing where the bit starts undefined. */
  initialOf(bit: Bit): string | undefined {
    if (typeof bit === 'string') return bit;
    return this.drivers.get(bit)?.node.kind === 'register' ? this.initialBits.get(bit) : undefined;
  }

  sourcesOf(bits: Bits): Node[] {
    return this.runsOf(bits).flatMap(({ node }) => node ?? []);
  }

  readersOf(node: Node): readonly (Logic | Sink)[] {
    return this.readers.get(node) ?? [];
  }

  /** Any value of that width, and another one each time. */
  arbitrary(width: number): Term {
    return this.terms.table.symbol(`net ${this.symbols++}`, { greatest: ones(width) });
  }

  /** What the bits carry, given what the nodes do. */
  read(bits: Bits, valueOf: (node: Node) => Term): Term {
    const { terms } = this;
    const runs = this.runsOf(bits);
    const values = runs.map((run) => {
      if (!run.node) return run.term;
      const field = fieldOf(terms, valueOf(run.node), run.offset, run.width);
      return run.extended > run.width ? terms.compute('sext', [field], [run.width], run.extended) : field;
    });
    if (values.every((value, position) => position === 0 || value === terms.table.zero)) return values[0];
    const form = new LinearForm();
    runs.reduce((offset, { extended }, position) => {
      form.add(values[position], 1n << BigInt(offset));
      return offset + extended;
    }, 0);
    return terms.wrap(form, bits.length);
  }

  /** A bit that is undefined, or that nothing drives, may be anything. */
  private readonly runsOf = memoize((bits: Bits): Run[] => {
    recognise(bits.length > 0, 'a signal of no bits');
    const { table } = this.terms;
    const runs: Run[] = [];
    for (const bit of bits) {
      const last = runs.at(-1);
      const driver = this.drivers.get(bit);
      if (driver && last?.node === driver.node) {
        const step = driver.offset - (last.offset + last.width - 1);
        if (step === 0 || (step === 1 && last.extended === last.width)) {
          last.width += step;
          last.extended++;
          continue;
        }
      }
      if (driver) runs.push({ ...driver, width: 1, extended: 1 });
      else if (bit !== '0' && bit !== '1') runs.push({ term: this.arbitrary(1), extended: 1 });
      else if (!last || last.node || last.term.kind !== 'constant')
        runs.push({ term: table.constant(BigInt(bit)), extended: 1 });
      else {
        const term = table.constant(last.term.constant | (BigInt(bit) << BigInt(last.extended)));
        runs[runs.length - 1] = { term, extended: last.extended + 1 };
      }
    }
    return runs;
  });

  private drive(node: Node): void {
    node.output.forEach((bit, offset) => {
      recognise(typeof bit === 'number' && !this.drivers.has(bit), `two drivers for '${this.nameOf(node)}'`);
      this.drivers.set(bit, { node, offset });
    });
  }

  private connect(): Logic[] {
    const unsettled = new Map<Logic, number>();
    for (const part of this.parts) {
      if (part.kind === 'input') continue;
      const sources = [...new Set(inputsOf(part).flatMap((bits) => this.sourcesOf(bits)))];
      for (const source of sources) obtain(this.readers, source, () => []).push(part);
      if (part.kind === 'logic') unsettled.set(part, sources.filter(({ kind }) => kind === 'logic').length);
    }
    const order = [...unsettled.keys()].filter((logic) => unsettled.get(logic) === 0);
    for (const settled of order)
      for (const reader of this.readersOf(settled)) {
        if (reader.kind !== 'logic') continue;
        unsettled.set(reader, lookup(unsettled, reader) - 1);
        if (unsettled.get(reader) === 0) order.push(reader);
      }
    recognise(order.length === unsettled.size, 'a loop in its logic');
    return order;
  }
}
