/**
 * Does several iterations of a one-block loop in each trip, where one alone leaves RAM ports idle. The factor divides
 * the trip count, so the tests between the copies go.
 *
 *     loop(%k): use @a[%k]                        loop(%k): use @a[%k]; use @a[%k + 1]
 *       branch %k + 1 < 32 → loop(%k + 1)    ⟹      branch %k + 2 < 32 → loop(%k + 2)
 */
import { areaOf } from '../analysis/costs.js';
import { wantedUnrolling } from '../analysis/directives.js';
import { cyclesIn, profitOf } from '../analysis/forecast.js';
import { carriedValues, constantStepOf } from '../analysis/induction.js';
import { livenessOf } from '../analysis/liveness.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { loopTiming, type Setting } from '../analysis/timing.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Invariant } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import type { Value } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { blockNamed, edgesOf, mapTerminatorOperands, mapUses, namesFor } from '../ir/traverse.js';
import { signed } from '../support/bits.js';
import { lookup, memoize } from '../support/collections.js';
import { balanceTrees } from './balance-trees.js';
import { copyInstructions, TripValues } from './copy-instructions.js';
import { definedBy } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { simplified } from './simplify/index.js';
import { obstacleToUnrolling } from './unroll-limits.js';

const FACTORS = [2, 4];
/** A loop with more instructions than this has work enough for each cycle. */
const MAX_INSTRUCTIONS = 100;

export const unrollPartly: FunctionPass = {
  scope: 'function',
  name: 'unroll-partly',
  run(fn, program, goals) {
    const chooses = goals.optimization === '2' || goals.optimization === '3';
    const factors = chooses ? chooseFactors({ fn, program, goals }) : new Map<Loop, number>();
    for (const loop of loopsOf(fn).loops) {
      const factor = wantedUnrolling(loop, goals) ?? 1;
      if (factor > 1 && !obstacleToUnrolling(fn, loop, factor) && unrollsEvenly(fn, loop, factor))
        factors.set(loop, factor);
    }
    if (factors.size === 0) return { fn };
    const { fn: result, renamed } = unrolledBy(fn, program, factors);
    const invariants = new Map<string, Invariant[]>();
    for (const { header } of loopsOf(result).loops) {
      const live = [...livenessOf(result).liveIn(header.name)].filter((name) => renamed.has(name));
      invariants.set(
        header.name,
        live.map((variable) => ({ kind: 'definition', variable, formula: lookup(renamed, variable) })),
      );
    }
    for (const [loop, factor] of factors) {
      const facts = loop.header.parameters.flatMap((parameter) => counterFacts(fn, loop, parameter, factor));
      invariants.set(loop.header.name, [...lookup(invariants, loop.header.name), ...facts]);
    }
    const unrolled = new Map([...factors].map(([loop, factor]) => [loop.header.name, factor]));
    return { fn: result, hints: { unrolled, invariants } };
  },
};

function chooseFactors(setting: Setting): Map<Loop, number> {
  const { fn, program, goals } = setting;
  const balanced = memoize((input: SsaFunction) => ({ ...setting, fn: balanceTrees.run(input, program, goals).fn }));
  const costOf = (input: SsaFunction, { header }: Loop): { cycles: number; area: number } => {
    const blocks = [blockNamed(balanced(input).fn, header.name)];
    return { cycles: cyclesIn(balanced(input), blocks), area: areaOf(balanced(input).fn, program, blocks) };
  };
  // Where a trip takes several cycles already, copies could gain no more than a rounding.
  const startsEveryCycle = (loop: Loop): boolean => {
    const same = loopsOf(balanced(fn).fn).innermostAt(loop.header.name) ?? loop;
    return loopTiming(balanced(fn), same).interval === 1;
  };
  const free = loopsOf(fn).loops.filter(
    (loop) => loop.header.instructions.length <= MAX_INSTRUCTIONS && !wantedUnrolling(loop, goals),
  );
  const best = new Map<Loop, { factor: number; profit: number }>();
  for (const factor of FACTORS) {
    const loops = free.filter(
      (loop) => unrollsEvenly(fn, loop, factor) && mightPay(setting, loop, factor) && startsEveryCycle(loop),
    );
    if (loops.length === 0) continue;
    const copied = unrolledBy(fn, program, new Map(loops.map((loop) => [loop, factor]))).fn;
    const trial = withoutDeadCode(simplified(copied, program));
    for (const loop of loops) {
      const [before, after] = [costOf(fn, loop), costOf(trial, loop)];
      const areaAdded = Math.max(1, after.area - before.area);
      const profit = profitOf(setting, { cyclesSaved: before.cycles - after.cycles, areaAdded });
      if (profit > (best.get(loop)?.profit ?? 0)) best.set(loop, { factor, profit });
    }
  }
  return new Map([...best].map(([loop, { factor }]) => [loop, factor]));
}

/** Spares the trial of a loop that would not pay even if it ran `factor` times as fast for a quarter of its copies' area. */
function mightPay(setting: Setting, loop: Loop, factor: number): boolean {
  const { blocks } = loop;
  const cyclesSaved = cyclesIn(setting, blocks) * (1 - 1 / factor);
  return (
    profitOf(setting, { cyclesSaved, areaAdded: (areaOf(setting.fn, setting.program, blocks) * (factor - 1)) / 4 }) > 0
  );
}

/** Whether the tests between so many copies can go. */
export function unrollsEvenly(fn: SsaFunction, loop: Loop, factor: number): boolean {
  const { terminator, parameters } = loop.header;
  if (loop.blocks.length > 1 || edgesOf(terminator).length !== 2) return false;
  const trips = tripCountOf(fn, loop)?.trips ?? 1;
  return trips > factor && trips % factor === 0 && parameters.some((p) => counterFacts(fn, loop, p, factor).length > 0);
}

/** `renamed` gives for each value of a last copy the old one that it equals once the loop has ended. */
function unrolledBy(
  fn: SsaFunction,
  program: Program,
  factors: ReadonlyMap<Loop, number>,
): { fn: SsaFunction; renamed: Map<string, Value> } {
  const emitter = new Emitter(namesFor(fn));
  const last = new TripValues();
  const renamed = new Map<string, Value>();
  const bodies = new Map<string, Block>();
  for (const [loop, factor] of factors) {
    const { header } = loop;
    const values = new TripValues();
    for (let copy = 1; copy < factor; copy++) {
      const next = header.parameters.map((parameter) => carriedValues(loop).get(parameter.name)?.next ?? parameter);
      next.map(values.current).forEach((operand, position) => values.set(header.parameters[position].name, operand));
      copyInstructions(header.instructions, values, program, emitter);
    }
    const instructions = [...header.instructions, ...emitter.take()];
    bodies.set(header.name, {
      ...header,
      instructions,
      terminator: mapTerminatorOperands(header.terminator, values.current),
    });
    for (const old of definedBy(header)) {
      const operand = values.current(old);
      last.set(old.name, operand);
      if (operand.kind === 'value') renamed.set(operand.name, old);
    }
  }
  // Outside its loop, a value now means that of the last copy.
  const blocks = fn.blocks.map((block) => {
    const own = new Set(bodies.has(block.name) ? definedBy(block).map(({ name }) => name) : []);
    const alone = { ...fn, blocks: [bodies.get(block.name) ?? block] };
    return mapUses(alone, (operand) =>
      operand.kind === 'value' && own.has(operand.name) ? operand : last.current(operand),
    ).blocks[0];
  });
  return { fn: { ...fn, blocks }, renamed };
}

/** The values that a counter has at the start of each longer trip, from which the dropped tests follow. */
function counterFacts(fn: SsaFunction, loop: Loop, counter: Value, factor: number): Invariant[] {
  const { name: variable, width } = counter;
  const initial = carriedValues(loop).get(variable)?.initial;
  const step = constantStepOf(fn, loop, counter);
  if (initial?.kind !== 'constant' || !step) return [];
  const first = signed(initial.value, width);
  const last = first + signed(step, width) * BigInt((tripCountOf(fn, loop)?.trips ?? 0) - factor);
  if (last !== signed(last, width)) return [];
  const [least, greatest] = first < last ? [first, last] : [last, first];
  const stride = signed(step, width) * BigInt(first < last ? factor : -factor);
  return [{ kind: 'bounds', variable, least, greatest, stride }];
}
