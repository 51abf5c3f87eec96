/**
 * The signals between the modules of a design, each under one name everywhere. Several modules may drive one: since
 * one function works at a time, each drives zero when it has nothing to ask, and the top module takes the OR.
 */
import { type Module, statesOf, type Writer } from '../bind/netlist.js';
import { isWaitCall } from '../ir/cluster.js';
import { indexWidth, type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import { isConstant } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { callWidthsOf } from '../ir/verifier.js';
import { byName, lookup, obtain } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { Signal } from './expressions.js';
import { Identifiers } from './identifiers.js';

export interface FunctionLinks {
  readonly start: Signal;
  readonly parameters: readonly Signal[];
  readonly done: Signal;
  readonly result?: Signal;
  readonly trap?: Signal;
}

export interface WriterLinks {
  readonly strobe: Signal;
  readonly data: Signal;
  /** Present where some write leaves bytes out. */
  mask?: Signal;
}

export interface WordLinks {
  readonly object: MemoryObject;
  readonly index: number;
  readonly output: Signal;
  writer?: WriterLinks;
}

export interface PortLinks {
  readonly address: Signal;
  reader?: { readonly enable: Signal; readonly output: Signal };
  forward?: Signal;
  writer?: WriterLinks;
}

export interface MemoryLinks {
  readonly object: MemoryObject;
  readonly name: string;
  readonly ports: Map<string, PortLinks>;
}

export const OUTSIDE_LINKS = {
  load: { name: 'Mout_oe_ram', width: 1 },
  store: { name: 'Mout_we_ram', width: 1 },
  address: { name: 'Mout_addr_ram', width: 32 },
  data: { name: 'Mout_Wdata_ram', width: 32 },
  size: { name: 'Mout_data_ram_size', width: 6 },
  answer: { name: 'M_Rdata_ram', width: 32 },
  ready: { name: 'M_DataRdy', width: 1 },
} as const;

/** What follows the name of an exported global in its ports, and that of an array parameter in each of its two RAM ports. */
const EXPORT_PARTS = ['address', 'oe', 'we', 'wdata', 'rdata'] as const;
const RAM_PARTS = ['address', 'ce', 'we', 'd', 'q'] as const;
export type ExportPart = (typeof EXPORT_PARTS)[number];
export type RamPart = (typeof RAM_PARTS)[number];

export class Links {
  readonly identifiers = new Identifiers();
  readonly outside?: typeof OUTSIDE_LINKS;
  readonly usesByteLanes: boolean;
  readonly functions = new Map<string, FunctionLinks>();
  /** Those of `functions` that lie outside the design, and are reached through ports. */
  readonly waitCalls = new Map<string, FunctionLinks>();
  readonly words = new Map<string, WordLinks>();
  readonly memories = new Map<string, MemoryLinks>();
  /** For each `extern` object, the parameter that holds its address. */
  readonly addresses = new Map<string, string>();
  readonly canTrap: boolean;
  /** For each link or group of links, the modules that drive it. */
  private readonly drivers = new Map<object, Set<Module | 'host'>>();

  constructor(
    private readonly program: Program,
    modules: readonly Module[],
    /** The objects that the host reaches through ports. */
    readonly exported: readonly string[] = [],
  ) {
    const top = lookup(byName(modules), program.top);
    this.canTrap = modules.some(traps);
    this.outside = modules.some(({ outside }) => outside) ? OUTSIDE_LINKS : undefined;
    this.usesByteLanes = modules.some(({ outside }) => outside?.size.some(({ value }) => !isConstant(value, 32n)));
    const fixed = [
      'clock',
      'reset',
      'start_port',
      'done_port',
      ...Object.values(this.outside ?? {}).map(({ name }) => name),
    ];
    if (this.canTrap) fixed.push('trap_port');
    if (top.resultWidth > 0) fixed.push('return_port');
    for (const name of fixed) this.identifiers.exact(name);
    const parameters = this.topParameters(top);
    this.keepNamesOfArrayPorts(top);
    for (const { kind, name } of program.externals)
      if (kind === 'object') this.addresses.set(name, this.identifiers.fresh(`${name}_ADDRESS`));
    for (const module of modules)
      this.functions.set(module.name, this.linksOf(module, module === top ? parameters : undefined));
    for (const module of modules) this.connect(module);
    for (const name of exported) this.connectHost(objectNamed(program, name));
  }

  word(name: string, index: bigint): WordLinks {
    return obtain(this.words, `${index} ${name}`, () => {
      const object = objectNamed(this.program, name);
      const output = this.signal(object.size > object.wordBytes ? `${name}_${index}` : name, wordWidth(object));
      return { object, index: Number(index), output };
    });
  }

  port(name: string, side: string): PortLinks {
    const object = objectNamed(this.program, name);
    const { ports } = obtain(this.memories, name, () => ({
      object,
      name: this.identifiers.fresh(name),
      ports: new Map(),
    }));
    return obtain(ports, side, () => ({ address: this.signal(`${name}_${side}_address`, indexWidth(object)) }));
  }

  /** Whether several modules drive a group of links, so that each must drive zero while it is idle. */
  isShared(group: object): boolean {
    return (this.drivers.get(group)?.size ?? 0) > 1;
  }

  /** The names that need no change are given out first, so that a changed one never takes another's. */
  private topParameters({ signature, parameters }: Module): Signal[] {
    const wishes = signature.parameters.map(({ name }, position) => ({ name: name || `arg${position}`, position }));
    const signals: Signal[] = [];
    for (const { name, position } of wishes.sort((a, b) => b.name.length - a.name.length))
      signals[position] = { name: this.identifiers.exact(name), width: parameters[position].width };
    return signals;
  }

  /** Those ports are made last, and a variable of the C must not have taken their names by then. */
  private keepNamesOfArrayPorts({ signature }: Module): void {
    for (const name of this.exported) for (const part of EXPORT_PARTS) this.identifiers.keep(`${name}_${part}`);
    for (const { parameter } of this.program.objects) {
      if (parameter === undefined) continue;
      const { name } = signature.parameters[parameter];
      for (const part of RAM_PARTS) for (const side of [0, 1]) this.identifiers.keep(`${name}_${part}${side}`);
    }
  }

  private linksOf(module: Module, topParameters?: readonly Signal[]): FunctionLinks {
    const { name, parameters, resultWidth: width } = module;
    return {
      start: topParameters ? { name: 'start_port', width: 1 } : this.signal(`${name}_start`, 1),
      parameters:
        topParameters ?? parameters.map((parameter) => this.signal(`${name}_${parameter.name}`, parameter.width)),
      done: this.signal(`${name}_done`, 1),
      result:
        width === 0 ? undefined : topParameters ? { name: 'return_port', width } : this.signal(`${name}_result`, width),
      trap: traps(module) ? this.signal(`${name}_trap`, 1) : undefined,
    };
  }

  private connect(module: Module): void {
    const drive = (group: object | undefined): unknown =>
      group && obtain(this.drivers, group, () => new Set()).add(module);
    if (module.outside) drive(this.outside);
    for (const { callee, states } of module.calls) {
      if (isWaitCall(callee)) this.functions.set(callee, this.waitCall(callee));
      const location = module.states.find(({ name }) => name === states[0])?.location;
      if (!this.functions.has(callee))
        throw new InputError(
          `'${callee}' is declared but never defined`,
          location,
          'define it, or compile with --interface wishbone to call it over the bus',
        );
      drive(this.functions.get(callee));
    }
    for (const cell of module.cells) if (cell.kind === 'read') this.word(cell.object, cell.index.value);
    for (const { object, index, writer } of module.wordPorts) {
      const word = this.word(object, index.value);
      drive(this.addWriter(word, writer, word.output.name, word.output.width));
    }
    for (const { object, side, output, readsIn, forwardsIn, writer } of module.memoryPorts) {
      const port = this.port(object, side);
      const stem = `${object}_${side}`;
      drive(port);
      if (readsIn.length > 0)
        port.reader ??= { enable: this.signal(`${stem}_read`, 1), output: this.signal(`${stem}_out`, output.width) };
      if (forwardsIn.length > 0) port.forward ??= this.signal(`${stem}_forward`, 1);
      if (statesOf(writer.strobe).length > 0) drive(this.addWriter(port, writer, stem, output.width));
    }
  }

  private waitCall(callee: string): FunctionLinks {
    return obtain(this.waitCalls, callee, () => {
      const { parameters, result } = lookup(callWidthsOf([], this.program.externals), callee);
      const stem = `call${this.waitCalls.size + 1}`;
      return {
        start: this.signal(`${stem}_start`, 1),
        parameters: parameters.map((width, at) => this.signal(at === 0 ? `${stem}_callee` : `${stem}_arg${at}`, width)),
        done: this.signal(`${stem}_done`, 1),
        result: result > 0 ? this.signal(`${stem}_result`, result) : undefined,
      };
    });
  }

  /** The host writes through port A and reads through port B, as most functions do. */
  private connectHost(object: MemoryObject): void {
    const { name, readOnly } = object;
    const width = wordWidth(object);
    const drive = (group: object): unknown => obtain(this.drivers, group, () => new Set()).add('host');
    const isMemory = wordCount(object) > 1;
    if (isMemory) {
      const port = this.port(name, 'b');
      port.reader ??= { enable: this.signal(`${name}_b_read`, 1), output: this.signal(`${name}_b_out`, width) };
      drive(port);
    } else this.word(name, 0n);
    if (readOnly) return;
    const owner = isMemory ? this.port(name, 'a') : this.word(name, 0n);
    owner.writer ??= { strobe: this.signal(`${name}_a_write`, 1), data: this.signal(`${name}_a_in`, width) };
    drive(owner);
    drive(owner.writer);
  }

  private addWriter(owner: { writer?: WriterLinks }, { mask }: Writer, stem: string, width: number): WriterLinks {
    owner.writer ??= { strobe: this.signal(`${stem}_write`, 1), data: this.signal(`${stem}_in`, width) };
    if (mask.some(({ value }) => !isConstant(value, -1n)))
      owner.writer.mask ??= this.signal(`${stem}_bytes`, width / 8);
    return owner.writer;
  }

  private signal(wish: string, width: number): Signal {
    return { name: this.identifiers.fresh(wish), width };
  }
}

function traps({ states }: Module): boolean {
  return states.some(({ next }) => next.kind === 'trap');
}
