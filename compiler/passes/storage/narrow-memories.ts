/**
 * Stores each array in the bits that its values fill. What may be written to an array depends on what is read from it
 * and from others, so the widths grow together until all writes fit. The reads then show their true width to `narrow`.
 *
 *     write @a[%i], %x                  %x.1: i8 = trunc %x; write @a[%i], %x.1
 *     %y = read @a[%j]         ⟹        %y.1: i8 = read @a[%j]; %y = sext %y.1
 */
import type { Access } from '../../analysis/accesses.js';
import { type Interval, join } from '../../analysis/interval.js';
import { originOf } from '../../analysis/origins.js';
import { valuesOfExtension } from '../../analysis/products.js';
import { Ranges } from '../../analysis/ranges.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { operandsOf } from '../../ir/instruction.js';
import { initialWord, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { isConstant, type Operand } from '../../ir/operand.js';
import type { Program, SsaFunction } from '../../ir/program.js';
import { instructionsOf, terminatorOperands } from '../../ir/traverse.js';
import { byName, lookup, obtain, range } from '../../support/collections.js';
import { boundsAtHeaders } from '../narrow/index.js';
import { type Form, tightest } from '../narrow/widths.js';
import type { StoragePass } from '../pass.js';
import { movableObjects, type Plan, rearrange } from './rearrange.js';

/** An array that has outgrown its width this often probably counts or accumulates, and is taken to need all its bits. */
const MOST_GROWTHS = 2;

export const narrowMemories: StoragePass = {
  scope: 'storage',
  name: 'narrow-memories',
  run(program) {
    const forms = new Contents(program).settle();
    if (forms.size === 0) return undefined;
    const plans = [...forms].map(([object, { width, extension }]) => ({ object, cuts: [], bits: width, extension }));
    return rearrange(program, plans, {
      boundsOf: (fn, after) =>
        writesTo(fn, forms) ? boundsAtHeaders(fn, new Ranges(fn, after)).invariants : undefined,
    });
  },
};

/** After `narrow`, a read whose high bits nothing needs is followed by a `trunc`. */
export const dropUnreadBits: StoragePass = {
  scope: 'storage',
  name: 'drop-unread-bits',
  run(program) {
    const seen = bitsRead(program);
    const plans = narrowable(program).flatMap((object): Plan[] => {
      const bits = seen.get(object.name) ?? Infinity;
      // The globals of a function that is not a whole program are its results, which `hwcc sim` shows.
      const isShown = object.storage !== 'automatic' && program.top !== 'main';
      return bits < originOf(object).bits && !isShown
        ? [{ object: object.name, cuts: [], bits, extension: 'unread' }]
        : [];
    });
    return plans.length > 0 ? rearrange(program, plans, {}) : undefined;
  },
};

function narrowable(program: Program): MemoryObject[] {
  const isWhole = (access: Access): boolean => access.kind === 'read' || isConstant(access.mask, -1n);
  return [...movableObjects(program)].flatMap(([object, accesses]) => (accesses.every(isWhole) ? object : []));
}

function writesTo(fn: SsaFunction, objects: ReadonlyMap<string, unknown>): boolean {
  return instructionsOf(fn).some((step) => step.kind === 'write' && objects.has(step.object));
}

/** For each object, the most low bits of a word that anything uses. */
function bitsRead(program: Program): Map<string, number> {
  const seen = new Map<string, number>();
  for (const fn of program.functions) {
    const reads = instructionsOf(fn).filter((instruction) => instruction.kind === 'read');
    const sources = new Map(reads.map(({ result, object }) => [result.name, object]));
    const use = (operand: Operand, bits = operand.width): void => {
      const object = operand.kind === 'value' ? sources.get(operand.name) : undefined;
      if (object !== undefined) seen.set(object, Math.max(bits, seen.get(object) ?? 0));
    };
    for (const { terminator } of fn.blocks) for (const operand of terminatorOperands(terminator)) use(operand);
    for (const step of instructionsOf(fn))
      for (const operand of operandsOf(step))
        use(operand, step.kind === 'compute' && step.operator === 'trunc' ? step.result.width : undefined);
  }
  return seen;
}

class Contents {
  private readonly objects: ReadonlyMap<string, MemoryObject>;
  private readonly initial: ReadonlyMap<string, Interval>;
  /** What is assumed of each object. */
  private readonly forms = new Map<string, Form>();
  /** What each function writes under that assumption. No entry: it reads an object whose form has changed. */
  private readonly written = new Map<SsaFunction, [object: string, values: Interval][]>();
  private readonly growths = new Map<string, number>();

  constructor(private readonly program: Program) {
    this.objects = byName(narrowable(program));
    this.initial = new Map([...this.objects].map(([name, object]) => [name, initialValues(object)]));
    for (const [name, object] of this.objects)
      this.forms.set(name, tightest(lookup(this.initial, name), wordWidth(object)));
  }

  /** The forms of the objects that get narrower. */
  settle(): Map<string, Form> {
    this.grow();
    // A width that was given up may be bounded after all, by a mask or a clamp.
    for (const [name, form] of this.needs()) if (form.width < lookup(this.forms, name).width) this.assume(name, form);
    this.grow();
    return new Map(this.narrowed());
  }

  private narrowed(): [string, Form][] {
    return [...this.forms].filter(([name, { width }]) => width < wordWidth(lookup(this.objects, name)));
  }

  private grow(): void {
    for (let hasGrown = true; hasGrown;) {
      hasGrown = false;
      const needs = this.needs();
      for (const [name, form] of this.narrowed()) {
        const needed = lookup(needs, name);
        if (fitsIn(needed, form)) continue;
        const growths = (this.growths.get(name) ?? 0) + 1;
        this.growths.set(name, growths);
        const width = wordWidth(lookup(this.objects, name));
        this.assume(name, growths > MOST_GROWTHS ? { width, extension: 'zext' } : needed);
        hasGrown = true;
      }
    }
  }

  private assume(name: string, form: Form): void {
    this.forms.set(name, form);
    for (const fn of this.written.keys())
      if (instructionsOf(fn).some((step) => step.kind === 'read' && step.object === name)) this.written.delete(fn);
  }

  private needs(): Map<string, Form> {
    const values = new Map(this.initial);
    const widthOf = (name: string): number => wordWidth(lookup(this.objects, name));
    for (const fn of this.program.functions)
      for (const [name, more] of obtain(this.written, fn, () => this.valuesWrittenBy(fn)))
        values.set(name, join(lookup(values, name), more, widthOf(name)));
    return new Map([...values].map(([name, all]) => [name, tightest(all, widthOf(name))]));
  }

  private valuesWrittenBy(fn: SsaFunction): [string, Interval][] {
    if (!writesTo(fn, this.objects)) return [];
    const assumed = this.narrowed().map(
      ([name, form]) => [name, valuesOfExtension(form.width, form.extension)] as const,
    );
    const ranges = new Ranges(fn, this.program, new Map(assumed));
    return flowGraphOf(fn).blocks.flatMap(({ instructions }, block) =>
      instructions.flatMap((step): [string, Interval][] =>
        step.kind === 'write' && this.objects.has(step.object) ? [[step.object, ranges.at(step.value, block)]] : [],
      ),
    );
  }
}

function fitsIn(inner: Form, outer: Form): boolean {
  return inner.extension === outer.extension
    ? inner.width <= outer.width
    : inner.extension === 'zext' && inner.width < outer.width;
}

function initialValues(object: MemoryObject): Interval {
  // One word past the initialiser stands for all the zeros.
  const words = Math.min(wordCount(object), Math.ceil(object.initial.length / object.wordBytes) + 1);
  return range(words)
    .map((index) => initialWord(object, index))
    .map((word): Interval => ({ least: word, greatest: word }))
    .reduce((a, b) => join(a, b, wordWidth(object)));
}
