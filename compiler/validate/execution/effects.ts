/** What calls can do to memory. The validator works this out for itself, and believes no analysis of the compiler's. */
import type { Action, Fsmd, System } from '../../fsmd/fsmd.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { byName, memoize, obtain } from '../../support/collections.js';
import { Unproved } from '../unproved.js';

export interface Footprint {
  /** The objects that are read or written, and those that are written. A machine counts as writing its locals. */
  readonly touched: ReadonlySet<string>;
  readonly written: ReadonlySet<string>;
  readonly volatile: ReadonlySet<string>;
  readonly locals: ReadonlySet<string>;
  readonly callees: ReadonlySet<string>;
  readonly mayTrap: boolean;
}

const ownFootprint = memoize((machine: Fsmd): Footprint => {
  const footprint = {
    touched: new Set(machine.locals),
    written: new Set(machine.locals),
    volatile: new Set<string>(),
    locals: new Set(machine.locals),
    callees: new Set<string>(),
    mayTrap: machine.states.some(({ next }) => next.kind === 'trap'),
  };
  for (const action of machine.states.flatMap(({ actions }) => actions)) {
    if (action.kind === 'call') footprint.callees.add(action.callee);
    if (action.kind !== 'read' && action.kind !== 'write') continue;
    footprint.touched.add(action.object);
    if (action.kind === 'write') footprint.written.add(action.object);
    if (action.volatile) footprint.volatile.add(action.object);
  }
  return footprint;
});

const objectsByName = memoize((objects: System['objects']) => byName(objects));

export class Effects {
  readonly objects: ReadonlyMap<string, MemoryObject>;
  readonly machines: ReadonlyMap<string, Fsmd>;
  private readonly footprints = new Map<string, Footprint>();
  private readonly underWay = new Set<string>();
  private changing?: ReadonlySet<string>;

  constructor(private readonly system: System) {
    this.objects = objectsByName(system.objects);
    this.machines = byName(system.machines);
  }

  withObjects(added: readonly MemoryObject[]): Effects {
    if (added.some(({ name }) => this.objects.has(name))) throw new Unproved('two objects have one name');
    return new Effects({ ...this.system, objects: [...this.system.objects, ...added] });
  }

  /** Whether the object holds its initial contents for ever. */
  isConstant(object: MemoryObject): boolean {
    return !object.open && !(this.changing ??= this.findChanging()).has(object.name);
  }

  /** What the top and all that it calls write, or access as volatile. Open objects, which externals write, aside. */
  private findChanging(): Set<string> {
    const changing = new Set<string>();
    const reached = new Set([this.system.top]);
    for (const name of reached) {
      const machine = this.machines.get(name);
      if (!machine) continue;
      const { written, volatile, callees } = ownFootprint(machine);
      for (const object of written) changing.add(object);
      for (const object of volatile) changing.add(object);
      for (const callee of callees) reached.add(callee);
    }
    return changing;
  }

  /** The footprint of a function with all that it calls. One that is only declared may touch any open object. */
  ofCall(callee: string): Footprint {
    return obtain(this.footprints, callee, () => {
      if (this.underWay.has(callee)) throw new Unproved(`'${callee}' is recursive`);
      this.underWay.add(callee);
      const machine = this.machines.get(callee);
      if (machine) return this.ofMachine(machine);
      const open = new Set(this.system.objects.filter((object) => object.open).map(({ name }) => name));
      const none = new Set<string>();
      return { touched: open, written: open, volatile: none, locals: none, callees: none, mayTrap: true };
    });
  }

  readonly ofMachine = memoize((machine: Fsmd): Footprint => {
    const own = ownFootprint(machine);
    const parts = [own, ...[...own.callees].map((callee) => this.ofCall(callee))];
    const all = (field: Exclude<keyof Footprint, 'mayTrap'>): Set<string> => {
      const names = new Set<string>();
      for (const part of parts) for (const name of part[field]) names.add(name);
      return names;
    };
    return {
      touched: all('touched'),
      written: all('written'),
      volatile: all('volatile'),
      locals: all('locals'),
      callees: all('callees'),
      mayTrap: parts.some((part) => part.mayTrap),
    };
  });

  writtenBy(action: Action): Iterable<string> {
    if (action.kind === 'write') return [action.object];
    return action.kind === 'call' ? this.ofCall(action.callee).written : [];
  }
}

export const effectsOf = memoize((system: System) => new Effects(system));
