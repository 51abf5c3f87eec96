/**
 * Splits arrays into banks, each with ports of its own; a bank of one word is a register. It does what the
 * `array_partition` pragmas say, unless the whole array or its copies would serve the accesses better. From `-O2` on
 * it also tries the split that best spreads the accesses of each other array, and keeps it if the forecast says it pays.
 *
 *     write @a[2 * %i], %x                  write @a.0[%i], %x
 *     write @a[2 * %i + 1], %y      ⟹       write @a.1[%i], %y
 */
import type { Access } from '../../analysis/accesses.js';
import { areaOf } from '../../analysis/costs.js';
import { banksOf, partitionsOf } from '../../analysis/directives.js';
import { cyclesIn, frequencyOf, profitOf } from '../../analysis/forecast.js';
import { loopsOf } from '../../analysis/loops.js';
import { originOf } from '../../analysis/origins.js';
import type { Cut } from '../../fsmd/layout.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { blockNamed, functionNamed } from '../../ir/traverse.js';
import { groupBy, memoize, obtain } from '../../support/collections.js';
import type { Split } from '../../support/directives.js';
import type { Goals } from '../../support/goals.js';
import { boundsAtHeaders } from '../narrow/index.js';
import type { FunctionPass, StoragePass } from '../pass.js';
import { withoutDeadCode } from '../remove-dead-code.js';
import { simplified } from '../simplify/index.js';
import { chooseBanks, CounterRanges } from './bank-choice.js';
import { bankCountOf, cutsFor, dimensionsOf } from './cuts.js';
import { movableObjects, type Plan, rearrange } from './rearrange.js';

/** The accesses of one block to one object. */
interface Site {
  readonly fn: SsaFunction;
  readonly block: Block;
  readonly accesses: readonly Access[];
}

const MOST_BANKS = 1024;
/** An access whose bank is unknown becomes one for each bank; so many in all are the most. */
const MOST_ACCESSES = 8192;
/** Unasked, an array becomes at most this many RAMs, or registers. */
const MOST_RAMS = 8;
const MOST_REGISTERS = 64;
/** More banks must leave at most this share of the turns at the ports. */
const WORTHWHILE = 0.9;
/** What a further RAM and a flip-flop are taken to cost, in lookup tables. */
const RAM_AREA = 96;
const FLIP_FLOP_AREA = 0.25;

export function partitionArrays(tidying: readonly FunctionPass[]): StoragePass {
  return {
    scope: 'storage',
    name: 'partition-arrays',
    tidying,
    run(program, goals) {
      const partitioner = new Partitioner(program, goals);
      const plans = [...movableObjects(program).keys()].flatMap((object) => partitioner.planFor(object) ?? []);
      if (plans.length === 0) return undefined;
      const { rangesOf } = partitioner;
      // The old values keep their names and their bounds.
      return rearrange(program, plans, {
        rangesOf,
        boundsOf: (_fn, _after, old) => boundsAtHeaders(old, rangesOf(old)).invariants,
      });
    },
  };
}

class Partitioner {
  readonly rangesOf = memoize((fn: SsaFunction) => new CounterRanges(fn, this.program));
  private readonly sites = new Map<string, Site[]>();

  constructor(
    private readonly program: Program,
    private readonly goals: Goals,
  ) {
    for (const fn of program.functions)
      for (const block of fn.blocks) {
        const all = block.instructions.filter((instruction) => 'object' in instruction);
        for (const [name, accesses] of groupBy(all, ({ object }) => object))
          obtain(this.sites, name, () => []).push({ fn, block, accesses });
      }
  }

  planFor(object: MemoryObject): Plan | undefined {
    const sites = this.sites.get(object.name) ?? [];
    const asked = partitionsOf(object.name, this.goals);
    if (asked.length > 0) return this.askedPlan(object, sites, asked);
    if (!['2', '3'].includes(this.goals.optimization)) return undefined;
    const accesses = sites.flatMap((site) => site.accesses);
    const fixed = accesses.filter(({ index }) => index.kind === 'constant').length;
    if (fixed === accesses.length && wordCount(object) <= MOST_REGISTERS) return undefined;
    const mayBeRegisters = wordCount(object) <= MOST_REGISTERS && 2 * fixed > accesses.length;
    const plans = [
      mayBeRegisters ? [{ stride: 1, factor: wordCount(object) }] : undefined,
      this.bestSpread(object, sites),
    ]
      .flatMap((cuts) => (cuts ? planOf(object, cuts) : []))
      .map((plan) => ({ plan, profit: this.profitOf(object, sites, plan) }));
    return plans.sort((a, b) => b.profit - a.profit).find(({ profit }) => profit > 0)?.plan;
  }

  private askedPlan(object: MemoryObject, sites: readonly Site[], splits: readonly Split[]): Plan | undefined {
    const cuts = cutsFor(object, splits);
    if (!cuts || bankCountOf(cuts) > MOST_BANKS) return undefined;
    const reached = sites.flatMap((site) => this.banksReached(site, cuts));
    if (reached.flat().length > MOST_ACCESSES) return undefined;
    const copies = banksOf(object, this.goals);
    const withCopies = this.weighted(sites, ({ accesses }) =>
      Math.max(turnsOf(accesses.filter(({ kind }) => kind === 'write').length), turnsOf(accesses.length / copies)),
    );
    const turns = this.turnsWith(sites, cuts);
    const spreads = turns <= withCopies && turns < this.turnsWith(sites, []);
    return spreads || bankCountOf(cuts) >= wordCount(object) ? planOf(object, cuts) : undefined;
  }

  /** Of the splits of one dimension, that with the fewest banks among those which spread the accesses best. */
  private bestSpread(object: MemoryObject, sites: readonly Site[]): Cut[] | undefined {
    if (sites.every(({ accesses }) => accesses.length <= 2)) return undefined;
    const splits = dimensionsOf(object).flatMap(({ length }, position) =>
      [2, 4, MOST_RAMS, ...(length < MOST_RAMS ? [length] : [])].flatMap((banks) =>
        (['cyclic', 'block'] as const).map((kind): Split => ({ kind, banks, dimension: position + 1 })),
      ),
    );
    let best: { cuts?: Cut[]; turns: number } = { turns: this.turnsWith(sites, []) };
    for (const split of splits.sort((a, b) => a.banks - b.banks)) {
      const cuts = cutsFor(object, [split]);
      const turns = cuts ? this.turnsWith(sites, cuts) : Infinity;
      if (turns < WORTHWHILE * best.turns) best = { cuts, turns };
    }
    return best.cuts;
  }

  private banksReached({ fn, block, accesses }: Site, cuts: readonly Cut[]): (readonly number[])[] {
    const number = flowGraphOf(fn).numberOf(block.name);
    return accesses.map(({ index }) => chooseBanks(fn, this.rangesOf(fn), number, index, cuts).banks);
  }

  /** The cycles that the accesses take if the busiest bank alone decides. */
  private turnsWith(sites: readonly Site[], cuts: readonly Cut[]): number {
    return this.weighted(sites, (site) => {
      const loads = groupBy(this.banksReached(site, cuts).flat(), (bank) => bank);
      return turnsOf(Math.max(...Array.from(loads.values(), ({ length }) => length)));
    });
  }

  private weighted(sites: readonly Site[], turns: (site: Site) => number): number {
    return sites.reduce((sum, site) => sum + frequencyOf(site.fn, site.block) * turns(site), 0);
  }

  private profitOf(object: MemoryObject, sites: readonly Site[], plan: Plan): number {
    const { program, goals, rangesOf } = this;
    const trial = rearrange(program, [plan], { rangesOf }).program;
    const banks = bankCountOf(plan.cuts);
    let storage = banks >= wordCount(object) ? FLIP_FLOP_AREA * banks * originOf(object).bits : RAM_AREA * (banks - 1);
    let profit = 0;
    for (const [fn, own] of groupBy(sites, (site) => site.fn)) {
      const tidy = withoutDeadCode(simplified(functionNamed(trial, fn.name), trial));
      const touched = own.flatMap(({ block }) => {
        const loop = loopsOf(fn).innermostAt(block.name);
        return loop?.isInnermost ? loop.blocks : block;
      });
      const blocks = [...new Set(touched)];
      const now = blocks.map(({ name }) => blockNamed(tidy, name));
      const cyclesSaved = cyclesIn({ fn, program, goals }, blocks) - cyclesIn({ fn: tidy, program: trial, goals }, now);
      const areaAdded = storage + areaOf(tidy, trial, now) - areaOf(fn, program, blocks);
      profit += profitOf({ fn, program, goals }, { cyclesSaved, areaAdded });
      storage = 0;
    }
    return profit;
  }
}

/** A RAM has two ports. */
function turnsOf(accesses: number): number {
  return Math.ceil(accesses / 2);
}

function planOf(object: MemoryObject, cuts: readonly Cut[]): Plan {
  return { object: object.name, cuts, bits: wordWidth(object), extension: 'zext' };
}
