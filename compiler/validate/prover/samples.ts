/** A few fixed, arbitrary valuations. They throw out false guesses cheaply, and prove nothing. */
import { range } from '../../support/collections.js';
import { type Concrete, digestOf, scramble, Valuation } from '../terms/evaluate.js';
import type { Term } from '../terms/term.js';

const SAMPLE_COUNT = 5;

export class Samples {
  private readonly valuations = range(SAMPLE_COUNT).map(
    (sample) => new Valuation((term, args) => arbitrary(term, args, BigInt(sample))),
  );

  /** Whether the terms differ in a sample that meets the assumptions, only in others, or in none. */
  compare(a: Term, b: Term, assumptions: readonly Term[]): 'differ' | 'differ-elsewhere' | 'agree' {
    let outcome: 'differ-elsewhere' | 'agree' = 'agree';
    for (const valuation of this.valuations) {
      if (agree(valuation, a, b)) continue;
      if (assumptions.every((assumption) => valuation.of(assumption) === 1n)) return 'differ';
      outcome = 'differ-elsewhere';
    }
    return outcome;
  }

  fingerprint(term: Term): string {
    return this.valuations.map((valuation) => digestOf(valuation.of(term))).join();
  }
}

function agree(valuation: Valuation, a: Term, b: Term): boolean {
  return digestOf(valuation.of(a)) === digestOf(valuation.of(b));
}

function arbitrary(term: Term, args: readonly Concrete[], sample: bigint): Concrete {
  let name = 0;
  for (let position = 0; position < term.name.length; position++)
    name = Math.imul(name ^ term.name.charCodeAt(position), 0x0100_0193);
  const seed = args.reduce(
    (mixed: bigint, arg) => scramble(mixed, digestOf(arg)),
    scramble(BigInt(name >>> 0), sample),
  );

  // Small values keep counters within their loops; events and calls need to be told apart.
  const within = (bits: bigint): bigint => {
    const span = term.greatest - term.least + 1n;
    const small = term.kind === 'symbol' && (sample < 2n || (sample < 4n && (bits >> 40n) % 2n === 0n));
    return term.least + ((small ? bits % (4n << (2n * sample)) : bits) % span);
  };
  return term.indexWidth > 0 ? { digest: seed, word: (index) => within(scramble(seed, index)) } : within(seed);
}
