/** Which calls are worth a copy of their callee. */
import { callSitesOf, recursiveComponents } from '../analysis/call-graph.js';
import { areaOf, isSlow } from '../analysis/costs.js';
import { isToBePipelined } from '../analysis/directives.js';
import { cyclesOfCall, frequencyOf, profitOf } from '../analysis/forecast.js';
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import { loopsOf } from '../analysis/loops.js';
import type { Setting } from '../analysis/timing.js';
import type { Call } from '../ir/instruction.js';
import { type Operand, operandKey } from '../ir/operand.js';
import type { Block, FunctionAttribute, Program, SsaFunction } from '../ir/program.js';
import { findFunction, instructionsOf, substitute } from '../ir/traverse.js';
import { memoize, obtain } from '../support/collections.js';
import type { Goals, OptimizationLevel } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import { propagateConstants } from './propagate-constants.js';
import { withoutDeadCode } from './remove-dead-code.js';

/** In LUTs. */
interface Budget {
  /** A callee this small costs no more than calling it. */
  readonly trivial: number;
  /** What all the further copies of one callee may add up to. */
  readonly copies: number;
}

const BUDGETS: Record<OptimizationLevel, Budget> = {
  0: { trivial: 0, copies: 0 },
  1: { trivial: 70, copies: 0 },
  2: { trivial: 100, copies: 600 },
  3: { trivial: 200, copies: 4000 },
  s: { trivial: 70, copies: 0 },
};

/** Starting the callee, taking its result, and the accesses that may not share a cycle with either. */
const CALL_CYCLES = 3;
/** What a second divider or floating-point unit would cost, in a module of the callee's own. */
const SHARED_UNIT_AREA = 300;
/** No function grows beyond this many instructions by choice: proofs and schedules of huge functions are slow. */
const MAX_INSTRUCTIONS = 8000;

export function callsToInline(fn: SsaFunction, program: Program, goals: Goals): Set<Call> {
  const recursive = new Set(recursiveComponents(program).flat());
  const chosen = new Set<Call>();
  let size = instructionsOf(fn).length;
  for (const block of fn.blocks) {
    for (const call of block.instructions.filter((instruction) => instruction.kind === 'call')) {
      const callee = findFunction(program, call.callee);
      const has = (attribute: FunctionAttribute): boolean => callee?.attributes.includes(attribute) ?? false;
      if (!callee || recursive.has(callee) || has('noinline') || has('hwcall')) continue;
      const wish =
        wishFor(callee, program, goals) ?? (isToBePipelined(loopsOf(fn).innermostAt(block.name), goals) || undefined);
      if (wish === false) continue;
      const grown = size + instructionsOf(callee).length;
      const isWorthIt = (): boolean => pays({ fn, program, goals }, block, specialised(callee, call, program, goals));
      if (!wish && !has('always_inline') && (grown > MAX_INSTRUCTIONS || !isWorthIt())) continue;
      chosen.add(call);
      size = grown;
    }
  }
  return chosen;
}

/** Whether the pragmas want the function inlined. One that limits its operators needs a module of its own to do so. */
function wishFor({ name }: SsaFunction, program: Program, { directives }: Goals): boolean | undefined {
  if (!directives) return undefined;
  const { inlining, allocations } = directives.pragmas;
  const sites = callSitesOf(program).get(name)?.length ?? 1;
  const isLimited = allocations.some((allocation) =>
    allocation.kind === 'operation'
      ? stemOf(allocation.scope) === stemOf(name)
      : allocation.name === stemOf(name) && (allocation.limit < sites || allocation.limit === 1),
  );
  return isLimited ? false : (inlining.get(name) ?? inlining.get(stemOf(name)))?.wanted;
}

function pays(setting: Setting, block: Block, callee: SsaFunction): boolean {
  const { fn, program, goals } = setting;
  const sites = callSitesOf(program).get(callee.name)?.length ?? 1;
  const { trivial, copies } = BUDGETS[goals.optimization];
  const area = areaOf(callee, program);
  if (sites === 1 || area <= trivial) return true;
  const shared = [...unitsOf(callee)].filter((unit) => unitsOf(fn).has(unit));
  if (area * (sites - 1) <= copies + shared.length * SHARED_UNIT_AREA) return true;
  // A callee without loops overlaps with the code around it, once the call no longer keeps them apart.
  const overlap = cycleHeadersOf(callee).size === 0 ? cyclesOfCall({ ...setting, fn: callee }) / 2 : 0;
  const cyclesSaved = frequencyOf(fn, block) * (CALL_CYCLES + overlap);
  return profitOf(setting, { cyclesSaved, areaAdded: (area * (sites - 1)) / sites }) > 0;
}

const specialisations = memoize<SsaFunction, Map<string, SsaFunction>>(() => new Map());

/** What is left of the callee once the call's constant arguments are known. */
function specialised(callee: SsaFunction, call: Call, program: Program, goals: Goals): SsaFunction {
  const constants = callee.parameters.flatMap(({ name }, position): [string, Operand][] =>
    call.args[position].kind === 'constant' ? [[name, call.args[position]]] : [],
  );
  if (constants.length === 0 || callSitesOf(program).get(callee.name)?.length === 1) return callee;
  const key = constants.map(([name, arg]) => `${name}=${operandKey(arg)}`).join();
  return obtain(specialisations(callee), key, () =>
    withoutDeadCode(propagateConstants.run(substitute(callee, new Map(constants)), program, goals).fn),
  );
}

const unitsOf = memoize(
  (fn: SsaFunction) =>
    new Set(instructionsOf(fn).flatMap((i) => (i.kind === 'compute' && isSlow(i) ? i.operator : []))),
);
