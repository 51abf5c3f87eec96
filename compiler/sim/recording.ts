/**
 * A run of the C, kept call by call with all that each call took from outside and all that it did. A recorded call
 * can be replayed by itself, on the Verilog or on any stage, whatever kind of stimulus first caused it.
 */
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import type { Observer, Outcome } from '../fsmd/interpreter/index.js';
import type { Signature } from '../ir/data-type.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import type { Region } from './host-memory.js';

export interface Recording {
  readonly program: Program;
  readonly locals: readonly LocalVariable[];
  readonly signature: Signature;
  readonly calls: readonly RecordedCall[];
  /** The design's objects, at the addresses that they had in the interpreter. */
  readonly objects: readonly MemoryObject[];
  /** Those of them whose contents are kept after each call. */
  readonly shownGlobals: readonly MemoryObject[];
  /** Where `extern` objects lay, if not at their default addresses. */
  readonly addresses: ReadonlyMap<string, number>;
  /** What a test bench printed before each call, and after the last. */
  readonly interludes: readonly string[];
  /** Whether the C read out of bounds or read something uninitialised, so that its results may be arbitrary. */
  readonly strayed: boolean;
}

/** What can be seen of a call from outside. Text holds one byte in each character. */
export interface Behaviour {
  readonly outcome: Outcome;
  readonly text: string;
  /** The final value of each of the recorded call's `words`. */
  readonly finalWords: readonly number[];
  /** The accesses to device words, in order. */
  readonly deviceAccesses: readonly DeviceAccess[];
  /** The final contents of the shown globals, as far as they can be seen. */
  readonly ownGlobals?: ReadonlyMap<string, Uint8Array>;
}

/** Looks on while calls are recorded or replayed. */
export interface Watcher {
  readonly observer: Observer;
  callEnded?(call: RecordedCall): void;
}

export interface RecordedCall extends Behaviour {
  readonly args: readonly bigint[];
  /** The design's own globals that are set before the call. */
  readonly globals: ReadonlyMap<string, Uint8Array>;
  /** The words of outside memory that the C touched, in order of address. */
  readonly words: readonly TouchedWord[];
  /** Copies of the regions that the C touched, as they were when the call began. */
  readonly regions: readonly Region[];
  readonly steps: number;
}

interface TouchedWord {
  readonly address: number;
  /** Its bytes that the C did not touch are zero. */
  readonly initial: number;
  /** A bit for each byte that the C read or wrote. */
  readonly touched: number;
  /** A bit for each byte that the C wrote. */
  readonly written: number;
  /** Whether every access to it was volatile. Then the number and order of accesses count, as well as the result. */
  readonly isDevice: boolean;
}

export interface DeviceAccess {
  readonly address: number;
  readonly size: number;
  readonly writes: boolean;
  readonly value: number;
}

/** The design's own globals that are set before any call. */
export function globalsSetIn({ calls }: Recording): string[] {
  return [...new Set(calls.flatMap(({ globals }) => [...globals.keys()]))];
}

export function wordAddress(address: number): number {
  return address - (address & 3);
}

/** A bit for each byte of its word that an aligned access covers. */
export function lanesOf(address: number, size: number): number {
  return ((1 << size) - 1) << (address & 3);
}

export function extractBytes(word: number, address: number, size: number): number {
  return size === 4 ? word : (word >>> (8 * (address & 3))) & ((1 << (8 * size)) - 1);
}

export function insertBytes(word: number, address: number, size: number, value: number): number {
  return (word ^ ((extractBytes(word, address, size) ^ value) << (8 * (address & 3)))) >>> 0;
}
