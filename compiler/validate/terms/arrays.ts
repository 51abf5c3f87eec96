/** Reads pass the writes that cannot be to their word, and writes that commute are kept in one order. */
import { signed } from '../../support/bits.js';
import { memoize, obtain, range } from '../../support/collections.js';
import type { Algebra } from './algebra.js';
import { areEqual } from './comparisons.js';
import { LinearForm } from './linear-form.js';
import type { Extent, Term } from './term.js';
import { TupleMap } from './tuple-map.js';

/** How far a write looks back for its place. */
const MOST_WRITES_PASSED = 256;
/** How many merges a read at an unknown index is taken back through. */
const MOST_MERGES_PASSED = 6;

export class Arrays {
  private readonly words = new TupleMap<Term>();
  private readonly raisedTables = new Map<Term, { raised: Term; by: bigint }>();
  private readonly distinctions = new TupleMap<Term>();

  constructor(private readonly algebra: Algebra) {}

  /** An array whose contents are `words`, and zeros after them. */
  table(words: readonly bigint[], extent: Extent): Term {
    const numbers = words.slice(0, words.findLastIndex((word) => word !== 0n) + 1);
    const shape = { kind: 'table', numbers, constant: extent.greatest, bits: extent.indexWidth } as const;
    return this.algebra.table.intern(shape, extent);
  }

  select(array: Term, index: Term, merges = index.kind === 'constant' ? Infinity : MOST_MERGES_PASSED): Term {
    const { words } = this;
    return (
      words.get(array.id, index.id, merges) ??
      words.put(this.lookBack(array, index, merges), array.id, index.id, merges)
    );
  }

  private lookBack(array: Term, index: Term, merges: number): Term {
    const { table, logic } = this.algebra;
    let source = array;
    while (source.kind === 'store' && this.differ(source.args[1], index)) source = source.args[0];
    if (source.kind === 'store' && source.args[1] === index) return source.args[2];
    if (source.kind === 'ite' && merges > 0) {
      const [condition, a, b] = source.args;
      return logic.ite(condition, this.select(a, index, merges - 1), this.select(b, index, merges - 1));
    }
    if (source.kind !== 'table')
      return table.intern({ kind: 'select', args: [source, index] }, { greatest: source.greatest });
    if (index.kind === 'constant') return table.constant(source.numbers[Number(index.constant)] ?? 0n);
    return this.wordOfTable(source, index);
  }

  store(array: Term, index: Term, word: Term): Term {
    // The writes that commute with this one, latest first; one to the same word is overwritten.
    const passed: Term[] = [];
    let below = array;
    while (below.kind === 'store' && passed.length < MOST_WRITES_PASSED && this.differ(below.args[1], index)) {
      passed.push(below);
      below = below.args[0];
    }
    const overwrites = below.kind === 'store' && below.args[1] === index;
    if (overwrites) {
      below = below.args[0];
    } else {
      const place = passed.findIndex(({ args }) => comesFirst(args[1], index));
      if (place >= 0) [below] = passed.splice(place);
    }
    const restores = word.kind === 'select' && word.args[0] === below && word.args[1] === index;
    const written = restores ? below : this.plainStore(below, index, word);
    return passed.reduceRight((result, { args }) => this.plainStore(result, args[1], args[2]), written);
  }

  /** Small signed words are read from a copy of the table that is raised above zero, which keeps their range in sight. */
  private wordOfTable(contents: Term, index: Term): Term {
    const { table } = this.algebra;
    const { raised, by } = obtain(this.raisedTables, contents, () => {
      if (extentOfWords(contents).greatest <= contents.greatest / 2n) return { raised: contents, by: 0n };
      const words = range(2 ** contents.indexWidth).map((position) =>
        signed(contents.numbers[position] ?? 0n, contents.width),
      );
      const by = -words.reduce((a, b) => (a < b ? a : b), 0n);
      const copy = this.table(
        words.map((word) => word + by),
        contents,
      );
      return extentOfWords(copy).greatest < extentOfWords(contents).greatest / 2n
        ? { raised: copy, by }
        : { raised: contents, by: 0n };
    });
    const word = table.intern({ kind: 'select', args: [raised, index] }, extentOfWords(raised));
    return by === 0n ? word : this.algebra.wrap(LinearForm.of(word, 1n, -by), contents.width);
  }

  private plainStore(array: Term, index: Term, word: Term): Term {
    const { greatest, indexWidth } = array;
    return this.algebra.table.intern({ kind: 'store', args: [array, index, word] }, { greatest, indexWidth });
  }

  private differ(a: Term, b: Term): boolean {
    if (a.greatest < b.least || b.greatest < a.least) return true;
    if (a === b) return false;
    const equality =
      this.distinctions.get(a.id, b.id) ?? this.distinctions.put(areEqual(this.algebra, a, b), a.id, b.id);
    return equality === this.algebra.table.zero;
  }
}

const extentOfWords = memoize(({ numbers, indexWidth }: Term): Extent => ({
  least: numbers.length === 2 ** indexWidth ? numbers.reduce((a, b) => (a < b ? a : b)) : 0n,
  greatest: numbers.reduce((a, b) => (a > b ? a : b), 0n),
  mask: numbers.reduce((a, b) => a | b, 0n),
}));

function comesFirst(a: Term, b: Term): boolean {
  return a.kind === 'constant' && b.kind === 'constant' ? a.constant < b.constant : a.id < b.id;
}
