/**
 * What the user's `#pragma HLS` lines ask for. They are goals and no part of the program: they steer the choices of the
 * passes and the scheduler, and the validator never sees them.
 */
import type { SourceLocation } from './diagnostics.js';

/** The location is the pragma's. */
interface Placed {
  readonly location: SourceLocation;
}

/** What `variable=` names: an object, or whatever a parameter of a function points to. */
export type Subject = { readonly name: string } & (
  { readonly object: string } | { readonly function: string; readonly position: number }
);

/** A loop of the C, with the pragmas in its body. */
export interface SourceLoop {
  readonly location: SourceLocation;
  pipeline?: Placed & { readonly interval: number | 'off' };
  /** The factor is `Infinity` for the whole loop, and 1 to leave it as it is. */
  unroll?: Placed & { readonly factor: number };
  trips?: TripRange;
  readonly claims: Claim[];
}

export interface TripRange {
  readonly min?: number;
  readonly max?: number;
  readonly avg?: number;
}

/** Iterations that are less than `distance` apart do not meet in a word of the subject. */
export interface Claim extends Placed {
  readonly subject: Subject;
  readonly distance: number;
  /** Of any kind, where it is absent. */
  readonly direction?: 'raw' | 'war' | 'waw';
}

export interface Split {
  readonly kind: 'complete' | 'cyclic' | 'block';
  /** `Infinity` for a complete one. */
  readonly banks: number;
  /** From 1 for the outermost; 0 stands for all. */
  readonly dimension: number;
}

export interface Partition extends Split, Placed {
  readonly subject: Subject;
}

/** At most `limit` instances of a function, or of an operator's hardware within the function `scope`. */
export interface Allocation extends Placed {
  readonly kind: 'function' | 'operation';
  readonly scope: string;
  readonly name: string;
  readonly limit: number;
}

interface RamInterface extends Placed {
  readonly function: string;
  readonly position: number;
}

/** The pragmas of a program, as the front end collects them. */
export class Pragmas {
  /** By the place of each branch that belongs to the loop and to none inside it. Passes keep those places. */
  readonly loops = new Map<string, SourceLoop>();
  readonly partitions: Partition[] = [];
  readonly allocations: Allocation[] = [];
  readonly interfaces: RamInterface[] = [];
  /** By function. */
  readonly inlining = new Map<string, Placed & { readonly wanted: boolean }>();
  /** Kept until hardware is built, since merely to run the C needs no pragma met. */
  readonly faults: (Placed & { readonly message: string; readonly advice?: string })[] = [];
}

export interface Directives {
  readonly pragmas: Pragmas;
  /** The objects inside the design that each subject stands for. */
  readonly objectsOf: (subject: Subject) => ReadonlySet<string>;
}

/** The operators that each of Vitis's names in an `allocation` pragma covers. */
export const ALLOCATED_OPERATORS: ReadonlyMap<string, readonly string[]> = new Map<string, readonly string[]>([
  ...['mul', 'udiv', 'sdiv', 'urem', 'srem'].map((name) => [name, [name]] as const),
  ...['f', 'd'].flatMap((precision) => [
    ...['add', 'sub'].map((name) => [precision + name, ['fadd', 'fsub']] as const),
    ...['mul', 'div', 'sqrt'].map((name) => [precision + name, [`f${name}`]] as const),
  ]),
]);
