/** What calls can do to memory. The validator works this out for itself, and believes no analysis of the compiler's. */
import type { Fsmd, State, System } from '../../fsmd/fsmd.js';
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
  for (const { actions } of machine.states) {
    for (const action of actions) {
      if (action.kind === 'call') footprint.callees.add(action.callee);
      if (action.kind !== 'read' && action.kind !== 'write') continue;
      footprint.touched.add(action.object);
      if (action.kind === 'write') footprint.written.add(action.object);
      if (action.volatile) footprint.volatile.add(action.object);
    }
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
    for (const { written, volatile } of this.reachedMachines().map(ownFootprint)) {
      for (const object of written) changing.add(object);
      for (const object of volatile) changing.add(object);
    }
    return changing;
  }

  /** The top, and all that it calls. */
  private reachedMachines(): Fsmd[] {
    const reached = new Set([this.system.top]);
    const machines: Fsmd[] = [];
    for (const name of reached) {
      const machine = this.machines.get(name);
      if (!machine) continue;
      machines.push(machine);
      for (const callee of ownFootprint(machine).callees) reached.add(callee);
    }
    return machines;
  }

  /** For each parameter, the constant that every call passes to it, if there is one. The host calls the top as it likes. */
  fixedArgumentsOf({ name, parameters }: Fsmd): (bigint | undefined)[] {
    const calls = this.reachedMachines()
      .filter((caller) => name !== this.system.top && ownFootprint(caller).callees.has(name))
      .flatMap(({ states }) => states.flatMap(({ actions }) => actions))
      .flatMap((action) => (action.kind === 'call' && action.callee === name ? action : []));
    return parameters.map(({ width }, position) => {
      const passed = new Set(
        calls
          .map(({ args }) => args.at(position))
          .map((arg) => (arg?.kind === 'constant' && arg.width === width ? arg.value : undefined)),
      );
      return passed.size === 1 ? [...passed][0] : undefined;
    });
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

  /** The objects that the actions of these states, and their callees, may write. */
  writtenIn(states: readonly State[]): Set<string> {
    const [written, callees] = [new Set<string>(), new Set<string>()];
    for (const { actions } of states) {
      for (const action of actions) {
        if (action.kind === 'write') written.add(action.object);
        else if (action.kind === 'call') callees.add(action.callee);
      }
    }
    for (const callee of callees) for (const object of this.ofCall(callee).written) written.add(object);
    return written;
  }
}

export const effectsOf = memoize((system: System) => new Effects(system));
