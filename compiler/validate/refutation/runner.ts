/** Makes the calls of a trial on one design, in the interpreter, and notes all that the world can see of them. */
import type { System } from '../../fsmd/fsmd.js';
import {
  Interpreter,
  type Observer,
  type Outcome,
  type OutsideMemory,
  SparseMemory,
} from '../../fsmd/interpreter/index.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import { readBytes, signed, unsigned } from '../../support/bits.js';
import { byName, lookup } from '../../support/collections.js';
import { BudgetError, InputError, type SourceLocation } from '../../support/diagnostics.js';
import { type Area, type Boundary, type Call, type Channel, streamValue } from './boundary.js';

export type Ending =
  | Outcome
  | { readonly kind: 'undefined'; readonly message: string; readonly location?: SourceLocation }
  | { readonly kind: 'unfinished' };

export interface Run {
  readonly ending: Ending;
  /** The volatile accesses and the calls that leave the design, each as a phrase. */
  readonly events: readonly string[];
  readonly printed: string;
  readonly steps: number;
  /** Whether this call or an earlier one read out of bounds, or something uninitialised. */
  readonly strayed: boolean;
}

const MOST_STEPS = 2 ** 30 - 1;
/** An access this close to an area has run off it. */
const GUARD_SIZE = 2 ** 19;

export class Runner implements OutsideMemory {
  readonly interpreter: Interpreter;
  /** For each buffer, how far the calls since the start have reached into it. */
  readonly reach = new Map<Area, number>();
  private readonly memory: ReadonlyMap<Area, Uint8Array>;
  private readonly drawn = new Map<Channel, number>();
  private elsewhere = new SparseMemory();
  private current: Call = { areas: new Map(), streams: new Map() };
  private events: string[] = [];
  private printed = '';

  constructor(
    readonly system: System,
    private readonly boundary: Boundary,
    observer: Observer = {},
  ) {
    this.interpreter = new Interpreter(system, {
      outside: this,
      observer: this.withVolatileGlobals(observer),
      maxSteps: MOST_STEPS,
      print: (text) => (this.printed += text),
      callExternal: (name, args) => this.callExternal(name, args),
    });
    const contentsOf = ({ kind, name, size }: Area): Uint8Array =>
      kind === 'global' ? this.interpreter.contents(name).subarray(0, size) : new Uint8Array(size);
    this.memory = new Map(boundary.areas.map((area) => [area, contentsOf(area)]));
  }

  contents(area: Area): Uint8Array {
    return lookup(this.memory, area);
  }

  restart(): void {
    this.interpreter.restart();
    for (const area of this.boundary.outside) this.contents(area).fill(0);
    this.elsewhere = new SparseMemory();
    this.reach.clear();
  }

  call(call: Call, mostSteps: number): Run {
    const { interpreter } = this;
    [this.current, this.events, this.printed] = [call, [], ''];
    this.drawn.clear();
    for (const [area, bytes] of call.areas) this.contents(area).set(bytes);
    const args = this.boundary.parameters.map((area) => readBytes(this.contents(area), 0, area.size));
    let ending: Ending;
    try {
      ending = interpreter.call(this.system.top, args, Math.min(mostSteps, MOST_STEPS));
    } catch (error) {
      if (error instanceof BudgetError) ending = { kind: 'unfinished' };
      else if (error instanceof InputError) ending = { kind: 'undefined', ...error.diagnostic };
      else throw error;
    }
    return {
      ending,
      events: this.events,
      printed: this.printed,
      steps: interpreter.steps,
      strayed: interpreter.strayed,
    };
  }

  /** Only a device may lie where there is no area. */
  holds(address: number, size: number, volatile: boolean): boolean | undefined {
    if (this.boundary.areaAt(address, size)) return true;
    const isNear = (area: Area): boolean =>
      address > area.address - GUARD_SIZE && address < area.address + area.size + GUARD_SIZE;
    return volatile && !this.boundary.outside.some(isNear) ? undefined : false;
  }

  load(address: number, size: number, volatile: boolean): number {
    if (volatile) {
      this.events.push(`reads ${this.boundary.nameOf(address)}`);
      const device = this.boundary.deviceAt(address, 8 * size);
      const given = device && this.draw(device);
      if (given !== undefined) this.store(address, size, Number(unsigned(given, 8 * size)), false);
    }
    const area = this.touch(address, size);
    if (!area) return this.elsewhere.load(address, size);
    const bytes = this.contents(area);
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + bytes[address - area.address + index];
    return value;
  }

  store(address: number, size: number, value: number, volatile: boolean): void {
    if (volatile) this.events.push(`writes ${signed(BigInt(value), 8 * size)} to ${this.boundary.nameOf(address)}`);
    const area = this.touch(address, size);
    if (!area) return this.elsewhere.store(address, size, value);
    const bytes = this.contents(area);
    for (let index = 0; index < size; index++) bytes[address - area.address + index] = value >>> (8 * index);
  }

  private touch(address: number, size: number): Area | undefined {
    const area = this.boundary.areaAt(address, size);
    if (area) this.reach.set(area, Math.max(this.reach.get(area) ?? 0, address + size - area.address));
    return area;
  }

  private draw(channel: Channel): bigint | undefined {
    const position = this.drawn.get(channel) ?? 0;
    this.drawn.set(channel, position + 1);
    return streamValue(this.current, channel, position);
  }

  private callExternal(name: string, args: readonly bigint[]): Outcome {
    const external = this.system.externals.find((candidate) => candidate.name === name);
    const signature = external?.kind === 'function' ? external.signature : undefined;
    const shown = args.map((bits, position) => {
      const type = signature?.parameters.at(position)?.type;
      if (type?.kind === 'pointer' && bits >= INSIDE_BASE) return '&…';
      return type?.kind === 'integer' && type.signed ? signed(bits, 8 * type.size) : bits;
    });
    this.events.push(`calls ${name}(${shown.join(', ')})`);
    const hasResult = signature?.result.kind !== 'void';
    return { kind: 'return', value: hasResult ? this.draw(this.boundary.resultsOf(name)) : undefined };
  }

  private withVolatileGlobals(observer: Observer): Observer {
    const open = byName(this.boundary.areas.filter(({ kind }) => kind === 'global'));
    const accesses = this.system.machines.flatMap(({ states }) => states.flatMap(({ actions }) => actions));
    if (!accesses.some((action) => 'object' in action && action.volatile && open.has(action.object))) return observer;
    const access: Observer['access'] = (machine, action, place, bits) => {
      if ('object' in action && action.volatile && open.has(action.object))
        this.events.push(action.kind === 'read' ? `reads ${action.object}` : `writes to ${action.object}`);
      observer.access?.(machine, action, place, bits);
    };
    return { ...observer, access };
  }
}
