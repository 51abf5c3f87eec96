/**
 * The one interpreter, which runs a design at any stage. It translates each machine into JavaScript when that
 * machine is first called. Objects keep their contents from one call to the next.
 */
import type { Call } from '../../ir/instruction.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { byName, lookup, obtain } from '../../support/collections.js';
import { BudgetError, InputError } from '../../support/diagnostics.js';
import type { Fsmd, System } from '../fsmd.js';
import { SparseMemory, type Environment, type Outcome } from './environment.js';
import { fromBits, toBits } from './expressions.js';
import { Inspector } from './inspector.js';
import { compileMachine } from './machine.js';
import { TrapSignal, type Callable, type Runtime } from './runtime.js';
import { Storage, WRITTEN } from './storage.js';

export { SparseMemory } from './environment.js';
export type { Environment, Observer, Outcome, OutsideMemory } from './environment.js';

export class Interpreter {
  private readonly machines: ReadonlyMap<string, Fsmd>;
  private readonly objects: ReadonlyMap<string, MemoryObject>;
  private readonly storages = new Map<string, Storage>();
  private readonly callables = new Map<Fsmd, Callable>();
  private readonly runtime: Runtime;
  /** Where the meter stood when the last call began. */
  private firstStep = 0;

  constructor(
    private readonly system: System,
    private readonly environment: Environment = {},
  ) {
    const { outside = new SparseMemory(), maxSteps = Infinity } = environment;
    this.machines = byName(system.machines);
    this.objects = byName(system.objects);
    const exhausted = (): never => {
      throw new BudgetError(`the program is still running after ${maxSteps.toLocaleString('en')} steps`);
    };
    this.runtime = {
      outside,
      inspector: new Inspector(outside, environment.warn),
      observer: environment.observer ?? {},
      meter: { steps: 0, limit: maxSteps, exhausted },
      print: environment.print ?? ((): void => undefined),
      storage: (name) => obtain(this.storages, name, () => new Storage(lookup(this.objects, name))),
      address: (symbol) => this.addressOf(symbol),
      callee: (call) => {
        const machine = this.machines.get(call.callee);
        return machine ? this.callable(machine) : this.external(call);
      },
    };
  }

  /**
   * Runs a machine to its end. Undefined behaviour is an `InputError`, and too long a run a `BudgetError`.
   * `mostSteps` lowers a finite `maxSteps` for this call.
   */
  call(name: string, args: readonly bigint[] = [], mostSteps?: number): Outcome {
    const machine = lookup(this.machines, name);
    if (args.length !== machine.parameters.length) throw new Error(`${name} cannot take ${args.length} arguments`);
    this.firstStep = mostSteps === undefined ? 0 : this.runtime.meter.limit - mostSteps;
    this.runtime.meter.steps = this.firstStep;
    try {
      const bits = this.callable(machine).run(...machine.parameters.map(({ width }, at) => toBits(args[at], width)));
      return bits === undefined ? { kind: 'return' } : { kind: 'return', value: fromBits(bits) };
    } catch (error) {
      if (error instanceof TrapSignal) return { kind: 'trap', reason: error.reason, code: error.code };
      throw error;
    }
  }

  /** Forgets all calls so far, but keeps the code that was generated for them. */
  restart(): void {
    for (const { bytes, object } of this.storages.values()) bytes.fill(0, object.initial.length).set(object.initial);
    this.runtime.inspector.strayed = false;
  }

  /** The bytes of an object's whole window. They are the object itself: what is written to them, the design sees. */
  contents(object: string): Uint8Array {
    return this.runtime.storage(object).bytes;
  }

  /** Tells the probes that these bytes were given a value through `contents`. */
  markWritten(object: string, offset: number, size: number): void {
    this.runtime.storage(object).shadow?.fill(WRITTEN, offset, offset + size);
  }

  /** How many states the last call entered. */
  get steps(): number {
    return this.runtime.meter.steps - this.firstStep;
  }

  /** Whether any call so far has read out of bounds, or read something uninitialised. */
  get strayed(): boolean {
    return this.runtime.inspector.strayed;
  }

  private callable(machine: Fsmd): Callable {
    return obtain(this.callables, machine, () => {
      const callable: Callable = { run: (...args) => (callable.run = compileMachine(machine, this.runtime))(...args) };
      return callable;
    });
  }

  private external({ callee, result, location }: Call): Callable {
    const { callExternal } = this.environment;
    return {
      run: (...args) => {
        if (!callExternal) throw new InputError(`'${callee}' is called but not defined`, location);
        const outcome = callExternal(callee, args.map(fromBits), location);
        if (outcome.kind === 'trap') throw new TrapSignal(outcome.reason, outcome.code);
        return result && toBits(outcome.value ?? 0n, result.width);
      },
    };
  }

  private addressOf(symbol: string): number {
    const external = this.system.externals.find(({ name }) => name === symbol);
    const address =
      this.environment.addresses?.get(symbol) ??
      (external?.kind === 'object' ? external.defaultAddress : this.objects.get(symbol)?.address);
    if (address === undefined) throw new Error(`${symbol} has no address`);
    return address;
  }
}
