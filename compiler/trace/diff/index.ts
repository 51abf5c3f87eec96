/** `hwcc diff`: compares two traces or VCD files, access by access, and finds where they part. */
import type { SourceLocation, Warn } from '../../support/diagnostics.js';
import { Input } from '../input.js';
import { isTrace, TraceReader } from '../reader.js';
import { isVcd } from '../vcd-header.js';
import { Vcd } from '../vcd.js';
import { compareSides, type Method } from './compare.js';
import { type Entry, Feed } from './feed.js';
import { type MappedPair, readMapping } from './mapping.js';
import { type Pair, type Pairing, pairUp } from './pairs.js';
import { showAccess, type ShownAccess } from './show.js';
import { type Side, traceSide } from './side.js';
import type { Counts } from './tally.js';
import { WavesSide } from './waves.js';

export interface DiffOptions {
  /** The path of a mapping file. */
  readonly mapping?: string;
  /** How many places an access may be from its partner, among those of its variable. 0 by default. */
  readonly window?: number;
  /** The variables to compare; all by default. */
  readonly only?: readonly string[];
  /** Compares every variable access by access, whatever its trace says that it keeps. */
  readonly strict?: boolean;
  /** How many accesses to show before the first difference. */
  readonly context?: number;
  readonly warn?: Warn;
}

export interface DiffReport {
  readonly verdict: 'same' | 'different' | 'unknown';
  readonly variables: readonly {
    readonly name: string;
    readonly comparedBy: Method;
    readonly reads: Counts;
    readonly writes: Counts;
  }[];
  readonly onlyInA: readonly string[];
  readonly onlyInB: readonly string[];
  readonly firstDifference?: {
    readonly variable: string;
    readonly location?: SourceLocation;
    /** Absent for a side that has no such access. */
    readonly a?: ShownAccess;
    readonly b?: ShownAccess;
    readonly before: Readonly<Record<'a' | 'b', readonly ShownAccess[]>>;
  };
}

const DEFAULT_CONTEXT = 5;

export function diffFiles(files: readonly string[], options: DiffOptions = {}): DiffReport {
  const mapping = options.mapping === undefined ? [] : readMapping(options.mapping);
  return withSides(files, mapping, options, (sides, { pairs, unpaired }, inputs): DiffReport => {
    const { results, first, isDoubtful } = compareSides(sides, pairs, options.window ?? 0);
    const variables = results.map(({ method, reads, writes }, at) => ({
      name: pairs[at].name,
      comparedBy: method,
      reads: reads.counts,
      writes: writes.counts,
    }));
    const summary = { variables, onlyInA: unpaired[0], onlyInB: unpaired[1] };
    const culprit = first.find((entry) => entry !== undefined);
    const hasCompared = results.some(
      ({ reads, writes }) => reads.matched + writes.matched + writes.swapped + reads.swapped > 0,
    );
    if (!culprit) return { verdict: hasCompared ? 'same' : 'unknown', ...summary };

    const show = (entry: Entry, side: number): ShownAccess => showAccess(entry, side, pairs[entry.pair], sides);
    const [a, b] = first.map((entry, side) => entry && show(entry, side));
    // A difference may be judged long after it was read, so what led up to it is read again; a pipe cannot be.
    const { context = DEFAULT_CONTEXT } = options;
    const before =
      context > 0 && inputs.every(({ isFile }) => isFile)
        ? withSides(files, mapping, { ...options, warn: undefined }, (again, pairing) =>
            again.map((side, at) => lastEntries(new Feed(side, at, pairing.pairs), context, first[at], culprit)),
          ).map((entries, side) => entries.map((entry) => show(entry, side)))
        : [[], []];
    const location = a?.location ?? b?.location;
    return {
      verdict: isDoubtful ? 'unknown' : 'different',
      ...summary,
      firstDifference: { variable: pairs[culprit.pair].name, location, a, b, before: { a: before[0], b: before[1] } },
    };
  });
}

function withSides<T>(
  files: readonly string[],
  mapping: readonly MappedPair[],
  { only, strict, warn }: DiffOptions,
  work: (sides: readonly Side[], pairing: Pairing, inputs: readonly Input[]) => T,
): T {
  const inputs: Input[] = [];
  try {
    for (const file of files) inputs.push(new Input(file));
    const sides = inputs.map((input) => sideOf(input, warn));
    const pairing = pairUp(sides, mapping, only);
    return work(sides, strict ? { ...pairing, pairs: pairing.pairs.map(keepingAll) } : pairing, inputs);
  } finally {
    for (const input of inputs) input.close();
  }
}

function sideOf(input: Input, warn: Warn | undefined): Side {
  if (isTrace(input)) return traceSide(new TraceReader(input), input.file);
  if (isVcd(input)) return new WavesSide(new Vcd(input, warn), input.file);
  const message = `'${input.file}' is ${input.fill() ? 'neither a trace nor a VCD file' : 'empty'}`;
  throw input.error(message, "'hwcc run' and 'hwcc sim' write a trace with --trace FILE");
}

function keepingAll(pair: Pair): Pair {
  return { ...pair, taps: pair.taps.map((tap) => ({ ...tap, variable: { ...tap.variable, keeps: 'all' } })) };
}

/** Those before `own`; or, for a side that has no part in the difference, before it is as far as `culprit`. */
function lastEntries(feed: Feed, count: number, own: Entry | undefined, culprit: Entry): Entry[] {
  let entries: Entry[] = [];
  for (let entry = feed.next(); entry !== 'end'; entry = feed.next()) {
    if (entry === 'done') continue;
    if (own ? entry.sequence >= own.sequence : entry.progress > culprit.progress) break;
    if (entries.push(entry) > 2 * count + 100) entries = entries.slice(-count);
  }
  return entries.slice(-count);
}
