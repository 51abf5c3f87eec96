/** What the combinational cells of Yosys compute, with its rules for widths and signs. */
import type { Operator } from '../../ir/operators.js';
import { ones } from '../../support/bits.js';
import { memoize } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { type Bits, type Cell, parameter, pin } from './yosys.js';

export interface Formula {
  readonly inputs: readonly Bits[];
  readonly evaluate: (args: readonly Term[]) => Term;
  /** Set for a multiplexer. */
  readonly isChoice?: boolean;
}

type Meaning = (terms: Terms, cell: Cell) => Formula;

const widthOf = (cell: Cell, port: string): number => pin(cell, port).length;
const isSigned = (cell: Cell, ...ports: string[]): boolean => ports.every((port) => parameter(cell, `${port}_SIGNED`));

function fitted(terms: Terms, term: Term, from: number, to: number, signed: boolean): Term {
  if (to <= from) return terms.low(term, to);
  return signed ? terms.compute('sext', [term], [from], to) : term;
}

/** Both operands are first brought to `width`, with their signs only if both have one. */
function binary(terms: Terms, cell: Cell, ports: string[], operator: Operator, width: number, result: number): Formula {
  const inputs = ports.map((port) => pin(cell, port));
  const signed = isSigned(cell, 'A', 'B');
  const evaluate = (args: readonly Term[]): Term => {
    const operands = args.map((arg, position) => fitted(terms, arg, inputs[position].length, width, signed));
    return terms.compute(operator, operands, [width, width], result);
  };
  return { inputs, evaluate };
}

function arithmetic(operator: Operator): Meaning {
  return (terms, cell) => binary(terms, cell, ['A', 'B'], operator, widthOf(cell, 'Y'), widthOf(cell, 'Y'));
}

function comparison(ifUnsigned: Operator, ifSigned: Operator, ports = ['A', 'B']): Meaning {
  return (terms, cell) => {
    const width = Math.max(widthOf(cell, 'A'), widthOf(cell, 'B'));
    return binary(terms, cell, ports, isSigned(cell, 'A', 'B') ? ifSigned : ifUnsigned, width, 1);
  };
}

/** The operand is widened before it is shifted, and cut afterwards. The amount has no sign. */
function shift(ifUnsigned: Operator, ifSigned: Operator): Meaning {
  return (terms, cell) => {
    const [from, amountWidth, to] = ['A', 'B', 'Y'].map((port) => widthOf(cell, port));
    const [signed, width] = [isSigned(cell, 'A'), Math.max(from, to)];
    const evaluate = ([a, amount]: readonly Term[]): Term => {
      const args = [fitted(terms, a, from, width, signed), amount];
      return terms.low(terms.compute(signed ? ifSigned : ifUnsigned, args, [width, amountWidth], width), to);
    };
    return { inputs: [pin(cell, 'A'), pin(cell, 'B')], evaluate };
  };
}

function unary(apply: (terms: Terms, a: Term, width: number) => Term): Meaning {
  return (terms, cell) => {
    const [from, to, signed] = [widthOf(cell, 'A'), widthOf(cell, 'Y'), isSigned(cell, 'A')];
    return { inputs: [pin(cell, 'A')], evaluate: ([a]) => apply(terms, fitted(terms, a, from, to, signed), to) };
  };
}

function againstZero(operator: 'eq' | 'ne'): Meaning {
  return (terms, cell) => {
    const width = widthOf(cell, 'A');
    const evaluate = ([a]: readonly Term[]): Term => terms.compute(operator, [a, terms.table.zero], [width, width], 1);
    return { inputs: [pin(cell, 'A')], evaluate };
  };
}

const complementsIn = memoize<Terms, Map<string, Term>>(() => new Map());

/** `~(~x)` gives the very term `x`, which normalising twice might not. */
function complement(terms: Terms, a: Term, width: number): Term {
  if (width === 1) return terms.logic.not(a);
  const complements = complementsIn(terms);
  const result =
    complements.get(`${a.id} ${width}`) ??
    terms.compute('xor', [a, terms.table.constant(ones(width))], [width, width], width);
  complements.set(`${result.id} ${width}`, a);
  return result;
}

const MEANINGS = new Map<string, Meaning>(
  Object.entries({
    $add: arithmetic('add'),
    $sub: arithmetic('sub'),
    $mul: arithmetic('mul'),
    $and: arithmetic('and'),
    $or: arithmetic('or'),
    $xor: arithmetic('xor'),
    $eq: comparison('eq', 'eq'),
    $ne: comparison('ne', 'ne'),
    $lt: comparison('ult', 'slt'),
    $le: comparison('ule', 'sle'),
    $gt: comparison('ult', 'slt', ['B', 'A']),
    $ge: comparison('ule', 'sle', ['B', 'A']),
    $shl: shift('shl', 'shl'),
    $shr: shift('lshr', 'lshr'),
    $sshr: shift('lshr', 'ashr'),
    $pos: unary((_, a) => a),
    $not: unary(complement),
    $logic_not: againstZero('eq'),
    $reduce_or: againstZero('ne'),
    $reduce_bool: againstZero('ne'),
    $mux: (terms, cell) => choice(terms, pin(cell, 'S'), pin(cell, 'B'), pin(cell, 'A')),
  } satisfies Record<string, Meaning>),
);

export function choice({ logic }: Terms, select: Bits, ifSet: Bits, ifClear: Bits): Formula {
  return {
    inputs: [select, ifSet, ifClear],
    evaluate: ([condition, a, b]) => logic.ite(condition, a, b),
    isChoice: true,
  };
}

/** What the cell drives onto `Y`; nothing for a cell of any other type. */
export function formulaOf(terms: Terms, cell: Cell): Formula | undefined {
  return MEANINGS.get(cell.type)?.(terms, cell);
}
