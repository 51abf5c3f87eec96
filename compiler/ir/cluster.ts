/**
 * A program as accelerators on a bus. Each accelerator is a program of its own, to which all that it shares with
 * others is outside memory: an object on the bus is an `extern` object, the address of another accelerator is that of
 * the `extern` object `entryOf(name)`, and a call over the bus is a call of a `__builtin_wait_call`, which takes the
 * callee's address and then its arguments.
 */
import type { MemoryObject } from './memory-object.js';
import type { Program, SsaFunction } from './program.js';

export interface Cluster {
  /** In bytes, a power of two. Offsets count from the cluster's base, which is a multiple of it. */
  readonly span: number;
  /** The top function's is first. */
  readonly accelerators: readonly Accelerator[];
  /** The functions, defined or only declared, whose address is that of a control register. */
  readonly remote: ReadonlySet<string>;
}

export interface Accelerator {
  /** Its top is the function that the accelerator runs. */
  readonly program: Program;
  readonly offset: number;
  /** A power of two that divides `offset`. */
  readonly size: number;
  /** Those that it owns and puts on the bus, in order of address. An automatic one serves this accelerator alone. */
  readonly objects: readonly MappedObject[];
}

export interface MappedObject {
  readonly object: MemoryObject;
  readonly offset: number;
}

export const BUS_BYTES = 4;
export const DEFAULT_BASE_ADDRESS = 0x4000_0000;

const WAIT_CALL = '__builtin_wait_call';

export function entryOf(fn: string): string {
  return `${fn}.hwcall`;
}

/** The name of the builtin for callees that take and give values of these widths. */
export function waitCallFor(parameters: readonly number[], result: number): string {
  return [WAIT_CALL, ...parameters.map((width) => `i${width}`), `to${result}`].join('.');
}

export function isWaitCall(name: string): boolean {
  return name.startsWith(`${WAIT_CALL}.`);
}

export function busWordsFor(width: number): number {
  return Math.ceil(width / (8 * BUS_BYTES));
}

/** Positions among an accelerator's words. Control is word 0. */
export interface Registers {
  readonly parameters: readonly number[];
  readonly result: number;
  /** Where callees write their notice, in an accelerator that makes calls. It is the word after the result. */
  readonly mailbox: number;
}

export function registersOf(fn: SsaFunction): Registers {
  let next = 1;
  const parameters = fn.parameters.map(({ width }) => (next += busWordsFor(width)) - busWordsFor(width));
  return { parameters, result: next, mailbox: next + busWordsFor(fn.resultWidth) };
}

/** Where in the cluster the thing lies that `user` knows as `symbol`; nothing if it lies outside. */
export function offsetOf({ accelerators }: Cluster, user: Accelerator, symbol: string): number | undefined {
  for (const owner of accelerators) {
    if (entryOf(owner.program.top) === symbol) return owner.offset;
    const mapped = owner.objects.find(({ object }) => object.name === symbol);
    if (mapped && (owner === user || mapped.object.storage !== 'automatic')) return mapped.offset;
  }
  return undefined;
}
