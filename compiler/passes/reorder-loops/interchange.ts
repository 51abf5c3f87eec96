/**
 * Exchanges an innermost loop and the loop around it, so that a recurrence no longer runs from each trip to the next.
 * What the outer loop does before and after the inner one gets loops of its own. A value that the inner loop carries
 * is kept meanwhile in the word that is written at its end.
 *
 *     for (i …) {                              for (i …) y[i] = 0;
 *       s = 0;                                 for (j …)
 *       for (j …) s += a[i][j] * x[j];   ⟹       for (i …) y[i] += a[i][j] * x[j];
 *       y[i] = s / 2; }                        for (i …) y[i] = y[i] / 2;
 */
import { definedIn, isInvariant } from '../../analysis/induction.js';
import { livenessOf } from '../../analysis/liveness.js';
import { usesIn } from '../../analysis/uses.js';
import { Emitter } from '../../ir/emitter.js';
import { type Instruction, operandsOf, type Read, resultOf, type Write } from '../../ir/instruction.js';
import { type Operand, sameOperand, TRUE, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { mapEdges } from '../../ir/traverse.js';
import type { NameSupply } from '../../support/names.js';
import { overwritesWord } from '../word-writes.js';
import { mayDepend, type Site, sitesIn } from './dependences.js';
import { blockOf, bodyOf, type ForLoop, passageFrom, type Reordering } from './for-loops.js';

interface Nest {
  readonly outer: ForLoop;
  readonly inner: ForLoop;
  /** What the outer loop does before and after the inner one. */
  readonly head: readonly Instruction[];
  readonly tail: readonly Instruction[];
}

/** A parameter of the inner header that is no counter, and the write whose word will hold it. */
interface Accumulator {
  readonly parameter: Value;
  readonly position: number;
  readonly home: Write;
}

/** The code of the three loops over the outer counters. Each starts with what it needs of the others' values. */
interface Parts {
  readonly head: readonly Instruction[];
  readonly beforeBody: readonly Instruction[];
  readonly tail: readonly Instruction[];
}

export function interchangeOf(fn: SsaFunction, outer: ForLoop): Reordering | undefined {
  const nest = nestOf(fn, outer);
  const accumulators = nest && accumulatorsOf(nest);
  const parts = nest && accumulators && partsOf(nest, accumulators);
  if (!nest || !accumulators || !parts) return undefined;

  const { inner } = nest;
  const sitesOf = (instructions: readonly Instruction[], ...loops: ForLoop[]): Site[] =>
    instructions.flatMap((access) => ('object' in access ? { access, loops } : []));
  const [head, tail] = [parts.head, parts.tail].map((instructions) => sitesOf(instructions, outer));
  const homes = accumulators.map(({ home }) => home);
  const body = [...sitesIn(inner.blocks, outer), ...sitesOf([...parts.beforeBody, ...homes], outer, inner)];
  const isForbidden =
    mayDepend(fn, body, body, ['later', 'earlier']) ||
    mayDepend(fn, [...body, ...tail], head, ['later']) ||
    mayDepend(fn, tail, body, ['later']);
  if (isForbidden) return undefined;
  const build = (names: NameSupply): Block[] => interchanged(nest, accumulators, parts, new Emitter(names));
  return { first: outer, blocks: outer.blocks, exit: outer.exit.target, loops: [inner], build };
}

/** Two loops with constant counts, of which the outer carries only counters and leaves no value for later. */
function nestOf(fn: SsaFunction, outer: ForLoop): Nest | undefined {
  const inner = outer.inner.at(0);
  if (!inner?.isInnermost || !outer.trips || !inner.trips) return undefined;
  const [before, after] = [passageFrom(fn, outer.body), passageFrom(fn, inner.exit)];
  if (before.onward !== inner.entry || after.onward.target !== outer.header.name) return undefined;
  const isOwn = (name: string): boolean => definedIn(inner).has(name) || !definedIn(outer).has(name);
  const isRectangle =
    outer.counters.length === outer.header.parameters.length &&
    inner.counters.every(({ initial }) => isInvariant(outer, initial)) &&
    namesIn(inner.header.instructions.flatMap(operandsOf)).every(isOwn);
  const later = [...livenessOf(fn).liveIn(outer.exit.target), ...namesIn(outer.exit.args)];
  if (!isRectangle || later.some((name) => definedIn(outer).has(name))) return undefined;
  const [head, tail] = [before, after].map(({ blocks }) => blocks.flatMap(({ instructions }) => instructions));
  return { outer, inner, head, tail };
}

function accumulatorsOf({ inner, tail }: Nest): Accumulator[] | undefined {
  const accesses = [...inner.blocks.flatMap(({ instructions }) => instructions), ...tail].filter((i) => 'object' in i);
  const free = tail.filter(
    (write): write is Write =>
      write.kind === 'write' &&
      overwritesWord(write) &&
      accesses.every((other) => other === write || other.object !== write.object),
  );
  const accumulators: Accumulator[] = [];
  for (const [position, parameter] of inner.header.parameters.entries()) {
    if (inner.counters.some((counter) => counter.parameter === parameter)) continue;
    const fitting = free.filter(({ value }) => value.width === parameter.width);
    const home = fitting.find(({ value }) => sameOperand(value, parameter)) ?? fitting.at(0);
    if (!home) return undefined;
    free.splice(free.indexOf(home), 1);
    accumulators.push({ parameter, position, home });
  }
  return accumulators;
}

/** Nothing where a value would be needed that cannot be computed again. */
function partsOf({ outer, inner, head, tail }: Nest, accumulators: readonly Accumulator[]): Parts | undefined {
  const written = new Set(
    sitesIn(outer.blocks, outer).flatMap(({ access }) => (access.kind === 'write' ? access.object : [])),
  );
  const repeatable = [...head, ...tail].filter(
    (i) => i.kind === 'compute' || (i.kind === 'read' && !written.has(i.object)),
  );
  const atHeader = new Set(
    [...outer.header.parameters, ...outer.header.instructions.map(resultOf)].map((v) => v?.name),
  );
  /** The code, after what it and `alsoUsed` need of the rest. */
  const completed = (code: readonly Instruction[], alsoUsed: readonly string[] = []): Instruction[] | undefined => {
    const defined = new Set<string | undefined>();
    const needed = new Set(alsoUsed.filter((name) => !definedIn(inner).has(name)));
    for (const instruction of code) {
      for (const name of namesIn(operandsOf(instruction))) if (!defined.has(name)) needed.add(name);
      defined.add(resultOf(instruction)?.name);
    }
    const copies = repeatable.toReversed().filter((instruction) => {
      if (!needed.delete(resultOf(instruction)?.name ?? '')) return false;
      for (const name of namesIn(operandsOf(instruction))) needed.add(name);
      return true;
    });
    const isComplete = [...needed].every((name) => atHeader.has(name) || !definedIn(outer).has(name));
    return isComplete ? [...copies.reverse(), ...code] : undefined;
  };
  const starts = accumulators.map(({ home, position }) => ({ ...home, value: inner.entry.args[position] }));
  const reads = accumulators.map(({ parameter, home }): Read => {
    const { object, index, location } = home;
    return { kind: 'read', result: parameter, object, index, volatile: false, predicate: TRUE, location };
  });
  const isInPlace = (instruction: Instruction): boolean =>
    accumulators.some(({ parameter, home }) => instruction === home && sameOperand(home.value, parameter));
  const writesOf = (code: readonly Instruction[]): readonly Instruction[] =>
    code.slice(0, code.findLastIndex(({ kind }) => kind === 'write') + 1);
  const used = [...inner.blocks.slice(1).flatMap(usesIn), ...namesIn(inner.body.args)];
  const [first, beforeBody, last] = [
    completed(writesOf([...head, ...starts])),
    completed(reads, used),
    completed(writesOf([...reads, ...tail.filter((instruction) => !isInPlace(instruction))])),
  ];
  return first && beforeBody && last && { head: first, beforeBody, tail: last };
}

function interchanged(
  { outer, inner }: Nest,
  accumulators: readonly Accumulator[],
  parts: Parts,
  emitter: Emitter,
): Block[] {
  const block = (wish: string, code: readonly Instruction[], onward: Edge): Block =>
    blockOf(emitter.names.fresh(wish), code, onward);
  const into = ({ name }: Block): Edge => ({ target: name, args: [] });
  /** A copy of the loop, with its counters alone, around the blocks that `body` gives. It starts at its first block. */
  const repeated = (loop: ForLoop, body: (onward: Edge) => Block[], exit: Edge): Block[] => {
    const { header, counters } = loop;
    const name = emitter.names.fresh(header.name);
    const next = counters.map(({ parameter, step }) => emitter.binary('add', parameter, step));
    const latch = block('next', emitter.take(), { target: name, args: next });
    const inside = body(into(latch));
    const terminator = mapEdges(header.terminator, (edge) => (edge === loop.exit ? exit : into(inside[0])));
    return [
      block('start', [], { target: name, args: counters.map(({ initial }) => initial) }),
      { ...header, name, parameters: counters.map(({ parameter }) => parameter), terminator },
      ...inside,
      latch,
    ];
  };
  const alone = (code: readonly Instruction[], exit: Edge): Block[] =>
    code.length > 0 ? repeated(outer, (onward) => [block('body', code, onward)], exit) : [block('end', [], exit)];
  const trip = (onward: Edge): Block[] => {
    const writes = accumulators.map(({ home, position }) => ({ ...home, value: inner.back.args[position] }));
    const end = block('keep', writes, onward);
    return [block('body', parts.beforeBody, inner.body), ...bodyOf(inner, into(end)), end];
  };
  const last = alone(parts.tail, outer.exit);
  const middle = repeated(inner, (onward) => repeated(outer, trip, onward), into(last[0]));
  return [...alone(parts.head, into(middle[0])), ...middle, ...last];
}

function namesIn(operands: readonly Operand[]): string[] {
  return operands.flatMap((operand) => (operand.kind === 'value' ? operand.name : []));
}
