/**
 * The low bits of a value as a linear sum. Sums, differences and products are exact modulo any power of two, so
 * nothing here assumes that arithmetic does not wrap. The caller says how many bits it wants, because fewer bits see
 * through more: the low 7 bits of `zext (j + 1 : 7 bits)` are j + 1, while its low 8 bits are no sum at all.
 */
import type { Compute } from '../ir/instruction.js';
import { isConstant, type Operand, operandKey } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { bitLength, ones, trailingZeros, unsigned } from '../support/bits.js';
import { memoize, obtain } from '../support/collections.js';
import { type Definitions, definitionsOf } from './uses.js';

/** `offset` + Σ `coefficient` × `atom` modulo 2^`bits`, with each atom read as unsigned. */
export interface Affine {
  readonly bits: number;
  readonly offset: bigint;
  /** By `operandKey` of the atom; no coefficient is zero. */
  readonly terms: ReadonlyMap<string, Term>;
}

export interface Term {
  readonly atom: Operand;
  readonly coefficient: bigint;
}

/** Beyond these a value is its own atom, which keeps long chains of arithmetic cheap. */
const MAX_DEPTH = 200;
const MAX_TERMS = 8;

export function constantForm(offset: bigint, bits: number): Affine {
  return { bits, offset: unsigned(offset, bits), terms: new Map() };
}

/** `base` + `factor` × `addend`, to the bits of `base`. `addend` may lack as many bits as `factor` ends in zeros. */
export function addScaled(base: Affine, addend: Affine, factor: bigint): Affine {
  const { bits } = base;
  const terms = new Map(base.terms);
  for (const [key, { atom, coefficient }] of addend.terms) {
    const sum = unsigned((terms.get(key)?.coefficient ?? 0n) + factor * coefficient, bits);
    if (sum === 0n) terms.delete(key);
    else terms.set(key, { atom, coefficient: sum });
  }
  return { bits, offset: unsigned(base.offset + factor * addend.offset, bits), terms };
}

/** A string that two forms of the same bits share exactly when they differ by a constant. */
export function termsKey(form: Affine): string {
  return [...form.terms]
    .map(([key, { coefficient }]) => `${key}*${coefficient}`)
    .sort()
    .join('+');
}

/** `bits` may exceed the operand's width, which is then extended with zeros. */
export function affineOf(fn: SsaFunction, operand: Operand, bits = operand.width): Affine {
  return analysisOf(fn).formOf(operand, bits, 0);
}

const analysisOf = memoize((fn: SsaFunction) => new AffineAnalysis(definitionsOf(fn)));

class AffineAnalysis {
  private readonly forms = new Map<string, Affine>();

  constructor(private readonly computationOf: Definitions) {}

  formOf(operand: Operand, bits: number, depth: number): Affine {
    if (operand.kind === 'constant' || bits <= 0)
      return constantForm(operand.kind === 'constant' ? operand.value : 0n, Math.max(bits, 0));
    const key = operandKey(operand);
    return obtain(this.forms, `${bits}${key}`, () => {
      const computation = depth < MAX_DEPTH ? this.computationOf(operand) : undefined;
      const form = computation && this.expand(computation, bits, depth + 1);
      if (form && form.terms.size <= MAX_TERMS) return form;
      return { bits, offset: 0n, terms: new Map([[key, { atom: operand, coefficient: 1n }]]) };
    });
  }

  private expand({ operator, args: [left, right], result }: Compute, bits: number, depth: number): Affine | undefined {
    const form = (operand: Operand, wanted = bits): Affine => this.formOf(operand, wanted, depth);
    const scaled = (operand: Operand, factor: bigint): Affine =>
      addScaled(constantForm(0n, bits), form(operand, factor ? bits - trailingZeros(factor) : 0), factor);
    if (operator === 'zext' || operator === 'copy') return form(left);
    if (bits > result.width) return undefined;
    switch (operator) {
      case 'trunc':
        return form(left);
      case 'sext':
        return bits <= left.width ? form(left) : undefined;
      case 'add':
      case 'sub':
        return addScaled(form(left), form(right), operator === 'add' ? 1n : -1n);
      case 'mul':
        if (left.kind === 'constant') return scaled(right, left.value);
        return right.kind === 'constant' ? scaled(left, right.value) : undefined;
      case 'shl':
        return right.kind === 'constant' ? scaled(left, right.value < bits ? 1n << right.value : 0n) : undefined;
      case 'lshr':
      case 'ashr':
        if (right.kind !== 'constant' || BigInt(bits) + right.value > left.width) return undefined;
        return shiftedDown(form(left, bits + Number(right.value)), right.value);
      case 'and':
        return right.kind === 'constant' && unsigned(right.value, bits) === ones(bits) ? form(left) : undefined;
      case 'xor':
      case 'or': {
        if (operator === 'xor' && isConstant(right, -1n)) return addScaled(constantForm(-1n, bits), form(left), -1n);
        const isSum = this.fitsBelow(right, form(left)) || this.fitsBelow(left, form(right));
        return isSum ? addScaled(form(left), form(right), 1n) : undefined;
      }
      default:
        return undefined;
    }
  }

  /** Whether `low` has ones only where `high` ends in zeros, so that nothing carries when they are added. */
  private fitsBelow(low: Operand, high: Affine): boolean {
    const computation = this.computationOf(low);
    const narrow = computation?.operator === 'zext' ? computation.args[0] : low;
    const mask = ones(narrow.kind === 'constant' ? bitLength(narrow.value) : narrow.width);
    return [high.offset, ...coefficientsOf(high)].every((bits) => (bits & mask) === 0n);
  }
}

function coefficientsOf(form: Affine): bigint[] {
  return [...form.terms.values()].map(({ coefficient }) => coefficient);
}

function shiftedDown(form: Affine, amount: bigint): Affine | undefined {
  if (coefficientsOf(form).some((coefficient) => coefficient % (1n << amount) !== 0n)) return undefined;
  const terms = [...form.terms].map(
    ([key, term]) => [key, { ...term, coefficient: term.coefficient >> amount }] as const,
  );
  return { bits: form.bits - Number(amount), offset: form.offset >> amount, terms: new Map(terms) };
}
