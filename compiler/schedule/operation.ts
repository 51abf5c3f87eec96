/** What the scheduler must know of an instruction: how long it takes, and which hardware it occupies. */
import { banksOf, unitLimitOf } from '../analysis/directives.js';
import type { Action } from '../fsmd/fsmd.js';
import { type Compute, type Instruction, operandsOf, type Read, resultOf, type Write } from '../ir/instruction.js';
import { wordWidth } from '../ir/memory-object.js';
import type { Operand, Value } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, objectNamed } from '../ir/traverse.js';
import { groupBy } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { Delay, DelayModel } from './delays.js';
import { type Device, poolOf, portOf, unitsOf } from './devices.js';
import { type DspProducts, dspProductsAmong } from './dsp-blocks.js';
import { memoryPortsOf } from './memory-ports.js';
import { type SignificantBits, significantBitsAmong } from './significant-bits.js';
import { storageOf } from './storage.js';
import type { UnitKind } from './unit-kind.js';
import { unitKindFor } from './units.js';

export interface Operation {
  /** Absent from the steps that only mark a moment, such as leaving the block. */
  readonly action?: Action;
  readonly inputs: readonly Operand[];
  readonly result?: Value;
  /** The cycles from its issue to its result. */
  readonly latency: number;
  /** Present for plain logic, whose result follows its inputs. */
  readonly delay?: Delay;
  /** For anything else: how long before the clock edge the inputs are needed, and when the result arrives. */
  readonly setup: number;
  readonly outputTime: number;
  /** Whether the state lasts until it is done. A state has at most one such operation. */
  readonly blocks: boolean;
  /** It needs one of these for a cycle, if there are any. */
  readonly devices: readonly Device[];
  /** How many of them it may choose from, unless a pipelined loop needs more to keep its pace. */
  readonly usualDevices?: number;
}

const INSTANT = { latency: 0, setup: 0, outputTime: 0, blocks: false, devices: [] };

/** A moment at which `inputs` are needed. */
export function momentNeeding(inputs: readonly Operand[], setup: number): Operation {
  return { ...INSTANT, inputs, setup };
}

/** The operations that compete for each pool of devices. */
export function byPool(operations: readonly Operation[]): Map<string, Operation[]> {
  return groupBy(
    operations.filter(({ devices }) => devices.length > 0),
    ({ devices }) => poolOf(devices[0]),
  );
}

/** Describes the instructions of one function. */
export class OperationCatalogue {
  private readonly significantBits: SignificantBits;
  private readonly products: DspProducts;
  /** By the name of a kind of unit. */
  private readonly users: ReadonlyMap<string | undefined, readonly Compute[]>;

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
    private readonly delays: DelayModel,
  ) {
    const computes = instructionsOf(fn).filter((instruction) => instruction.kind === 'compute');
    this.significantBits = significantBitsAmong(computes);
    this.products = dspProductsAmong(computes);
    this.users = groupBy(computes, (compute) => this.unitFor(compute, delays)?.name);
  }

  /** Markers, which have no effect, are dropped. */
  operationsOf(instructions: readonly Instruction[]): Operation[] {
    return instructions.flatMap((instruction) => {
      if (instruction.kind === 'indirect-call')
        throw new InputError('the targets of this call through a pointer are not known', instruction.location);
      if (instruction.kind === 'probe' || instruction.kind === 'unset') return [];
      const basics = {
        ...INSTANT,
        action: instruction,
        inputs: operandsOf(instruction),
        result: resultOf(instruction),
      };
      return { ...basics, ...this.timingOf(instruction) };
    });
  }

  private timingOf(action: Action): Partial<Operation> {
    const { budget, handOver, registerSetup, lookupTable } = this.delays;
    switch (action.kind) {
      case 'compute':
        return this.timingOfCompute(action);
      case 'read':
      case 'write':
        return this.timingOfAccess(action);
      case 'call':
        return { blocks: true, setup: budget - handOver + registerSetup, outputTime: lookupTable };
      case 'load':
      case 'store':
        return { blocks: true, ...this.delays.outsideAccess };
      default:
        return {};
    }
  }

  private timingOfCompute(compute: Compute): Partial<Operation> {
    const usual = this.unitFor(compute, this.delays);
    if (!usual) return { delay: this.delays.logic(compute, this.significantBits(compute), this.products) };
    // Long multiplexers before a unit leave less of the cycle to its first stage.
    const delays = this.delays.sharedBy(this.users.get(usual.name)?.length ?? 1);
    const kind = this.unitFor(compute, delays) ?? usual;
    const timing = {
      setup: kind.inputDelay + delays.registerSetup,
      outputTime: kind.outputDelay,
      devices: unitsOf(kind),
    };
    return kind.latency === 'blocking' ? { ...timing, blocks: true } : { ...timing, latency: kind.latency };
  }

  private unitFor(compute: Compute, delays: DelayModel): UnitKind | undefined {
    const limit = unitLimitOf(this.fn, compute.operator, delays.goals);
    return unitKindFor(compute, delays, this.significantBits(compute), limit);
  }

  private timingOfAccess(access: Read | Write): Partial<Operation> {
    const { delays } = this;
    const { kind, accesses, isWritten } = storageOf(this.program, access.object);
    if (kind === 'registers')
      return access.kind === 'write' ? { setup: delays.registerSetup + delays.lookupTable } : {};
    const width = wordWidth(objectNamed(this.program, access.object));
    const { reading, writing } = memoryPortsOf(this.program, access.object, delays.goals);
    const devices = (access.kind === 'read' ? reading : writing).map((side) => portOf(access.object, side, width));
    // Where two ports write, synthesis compares their addresses to give one of them priority.
    const setup =
      delays.memorySetup(accesses) + (writing.length > 1 ? delays.measured('equal', access.index.width) : 0);
    if (access.kind === 'write') return { setup, devices };
    const usualDevices = Math.max(
      isWritten ? 2 : 4,
      2 * banksOf(objectNamed(this.program, access.object), delays.goals),
    );
    return { setup, devices, usualDevices, latency: 1, outputTime: delays.memoryOutput };
  }
}
