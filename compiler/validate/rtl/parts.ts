/** What a circuit is made of. A node drives bits; a sink takes its inputs at the clock edge; a register is both. */
import type { Term } from '../terms/term.js';
import type { Block } from './blocks.js';
import type { Formula } from './cells.js';
import type { Bits } from './yosys.js';

export type Node = Input | Logic | Register;
export type Sink = Register | Memory | BlockingUnit;

/** Driven from outside the circuit: a port, or an output of a blocking unit. */
export interface Input {
  readonly kind: 'input';
  readonly output: Bits;
}

export interface Logic extends Formula {
  readonly kind: 'logic';
  readonly output: Bits;
}

export interface Register {
  readonly kind: 'register';
  readonly output: Bits;
  readonly next: Bits;
}

/** Its reads are logic. */
export interface Memory {
  readonly kind: 'memory';
  readonly name: string;
  readonly depth: number;
  readonly width: number;
  /** The bits of the last word first. */
  readonly initial: string;
  /** An array of any words. */
  readonly contents: Term;
  /** A later one wins. */
  readonly writes: readonly Write<Bits>[];
}

/** Puts `data` into `width` bits of a word, from bit `offset` on: the whole word, or one byte. */
export interface Write<Signal> {
  readonly enable: Signal;
  readonly address: Signal;
  readonly data: Signal;
  readonly offset: number;
  readonly width: number;
}

export interface BlockingUnit {
  readonly kind: 'unit';
  readonly name: string;
  readonly block: Block;
  readonly reset: Bits;
  readonly start: Bits;
  readonly operation: Bits;
  readonly operands: readonly Bits[];
  readonly done: Input;
  readonly result: Input;
}

export type Part = Node | Sink;

export function inputsOf(part: Part): readonly Bits[] {
  switch (part.kind) {
    case 'input':
      return [];
    case 'logic':
      return part.inputs;
    case 'register':
      return [part.next];
    case 'memory':
      return part.writes.flatMap(({ enable, address, data }) => [enable, address, data]);
    case 'unit':
      return [part.reset, part.start, part.operation, ...part.operands];
  }
}
