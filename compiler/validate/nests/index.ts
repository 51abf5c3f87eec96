/**
 * Proves that two machines whose loops have affine bounds compute the same, however their loops are arranged. Each
 * output word is traced back to the inputs on both sides, for all trips at once, and the two computations are compared.
 */
import type { Fsmd } from '../../fsmd/fsmd.js';
import { wordCount } from '../../ir/memory-object.js';
import type { Journal } from '../evidence/journal.js';
import type { Setting } from '../execution/side.js';
import { describeSlot, ENDING } from '../execution/slots.js';
import type { Region } from '../polyhedra/affine.js';
import { cases, UnprovedAt } from '../polyhedra/cases.js';
import { Space } from '../polyhedra/space.js';
import { type Effort, Prover } from '../prover/prover.js';
import { both, type Both, SIDES } from '../relation/relation.js';
import { foldTerm, type Term } from '../terms/term.js';
import { OutOfBudget, Unproved } from '../unproved.js';
import { Suspected, type Witness } from '../witness.js';
import { Domains } from './domains.js';
import { Induction } from './induction.js';
import { Integers, isAffine } from './integers.js';
import { Matcher } from './matching.js';
import { Outline } from './outline.js';
import { type Output, outputsOf } from './outputs.js';
import { Recurrences } from './recurrences.js';
import { Sampler } from './sampling.js';
import { checkNeverStrays, strayingParameters } from './strays.js';
import { Symbols } from './symbols.js';

export interface NestClaim {
  readonly machines: Both<Fsmd>;
  readonly setting: Setting;
  /** Whether the old side is known to reach no `unset` mark. Otherwise the marks mean nothing. */
  readonly isWholeProgram?: boolean;
  /** Of a whole program, the private objects that are taken to start with any contents. */
  readonly state?: ReadonlySet<string>;
}

const EFFORT: Effort = {
  thorough: false,
  conjectures: false,
  solverBudget: 2_000_000,
  mostQueries: 400,
  mostFailures: 16,
  mostTimeouts: 2,
};
const MOST_PARAMETER_TESTS = 4;
const MOST_PARAMETER_REGIONS = 64;

/** Gives the lemmas about recurrences, or throws `Unproved`. `budget` counts the rows of integer problems. */
export function proveNests(claim: NestClaim, budget: number, journal?: Journal): string[] {
  const { terms } = claim.setting;
  const [symbols, prover] = [new Symbols(terms), new Prover(terms, EFFORT)];
  journal?.watch(terms, prover);
  const space = new Space(budget, (region) => journal?.noteEmpty(region));
  const matcher = new Matcher(symbols, space, prover);
  const outlines = outlinesOf(claim, symbols);
  const lemmas = new Set<string>();
  const pending = parameterRegions(outlines, symbols, space);
  for (const parameters of pending) {
    if (pending.length > MOST_PARAMETER_REGIONS) throw new Unproved('the parameters have too many cases');
    const domains = both((side) => new Domains(outlines[side], symbols, space, parameters));
    const straying = claim.isWholeProgram ? strayingParameters(domains.before) : undefined;
    if (straying) {
      pending.push(...space.subtract(parameters, [straying]));
      continue;
    }
    for (const side of SIDES) domains[side].checkEveryLoopEnds();
    const outputs = outputsOf(domains);
    try {
      if (claim.isWholeProgram) checkNeverStrays(domains.after);
      for (const lemma of compareOutputs(outputs, outlines, matcher)) lemmas.add(lemma);
    } catch (error) {
      if (!(error instanceof Unproved) || error instanceof OutOfBudget) throw error;
      throw new Suspected(error, () => witnessesTo(error, outputs, domains.before, claim));
    }
  }
  return [...lemmas];
}

/** An array is traced unless a call or a volatile access reaches it, or it is written and has a subscript that is data. */
function outlinesOf({ machines, setting }: NestClaim, symbols: Symbols): Both<Outline> {
  const { effects, lasting } = setting;
  const footprints = SIDES.map((side) => effects.ofMachine(machines[side]));
  const traced = new Set(
    [...effects.objects.values()].filter((object) => wordCount(object) > 1).map(({ name }) => name),
  );
  for (const { volatile, callees } of footprints) {
    const seen = [...callees]
      .map((callee) => effects.ofCall(callee))
      .flatMap(({ touched, mayTrap }) => [...touched, ...(mayTrap ? lasting : [])]);
    for (const name of [...volatile, ...seen]) traced.delete(name);
  }
  const withParameters = {
    ...setting,
    contentsOnEntry: (name: string) => symbols.asParameter(setting.contentsOnEntry(name)),
  };
  for (;;) {
    const outlines = both((side) => new Outline(side, machines[side], withParameters, symbols, traced));
    const irregular = SIDES.map((side) => outlines[side]).flatMap((outline) =>
      outline.reads.filter(
        ({ object, index }) =>
          !isAffine(index, { outline, symbols }) && outline.stores.some((store) => store.object === object),
      ),
    );
    if (irregular.length === 0) return outlines;
    for (const { object } of irregular) traced.delete(object);
  }
}

/** The regions in which the tests of parameters that choose the loops' bounds, as in `min(n, 4096)`, do not vary. */
function parameterRegions(outlines: Both<Outline>, symbols: Symbols, space: Space): Region[] {
  const tests = new Map<Term, Outline>();
  for (const outline of SIDES.map((side) => outlines[side])) {
    const visited = new Map<Term, boolean>();
    const variesIn = (root: Term): boolean =>
      foldTerm(root, visited, (term, args) => {
        const meaning = outline.meanings.get(term);
        if (meaning) return meaning.kind === 'stepping' ? variesIn(meaning.value) || true : true;
        if (term.kind === 'ite' && !args[0] && isAffine(term.args[0], { outline, symbols }))
          tests.set(term.args[0], outline);
        return args.includes(true);
      });
    for (const { again } of outline.loops) variesIn(again);
  }
  return cases(space, [], (inCase) => {
    for (const [test, outline] of [...tests].slice(0, MOST_PARAMETER_TESTS))
      new Integers(new Domains(outline, symbols, space, []), [], inCase).holds(test);
  }).map(({ where }) => where);
}

function compareOutputs(outputs: readonly Output[], outlines: Both<Outline>, matcher: Matcher): string[] {
  const written = both((side) => outlines[side].stores.map(({ object }) => object));
  const shared = new Set(written.before.filter((object) => written.after.includes(object)));
  const roots = outputs.flatMap(({ values }) => [values.before, values.after]);
  const induction = new Induction(new Recurrences(matcher.symbols, roots, shared), matcher);
  for (const { slot, where, values } of outputs) induction.prove(values, where, describeSlot(slot));
  return induction.describe();
}

/** What a word is computed to be is what a run would give only if the old side stays in bounds and returns. */
function* witnessesTo(
  failure: Unproved,
  outputs: readonly Output[],
  domains: Domains,
  { state }: NestClaim,
): Generator<Witness> {
  const sampler = new Sampler(domains, state ?? new Set());
  const suspect = failure instanceof UnprovedAt ? failure.point : new Map<string, bigint>();
  const returns = outputs.every(
    ({ slot, values }) => slot !== ENDING || SIDES.every((side) => values[side].greatest === 0n),
  );
  const { machine, marks } = domains.outline;
  const isExact = returns && machine.locals.length === 0 && marks.every((mark) => domains.of(mark).length === 0);
  for (const witness of sampler.witnesses(outputs, suspect)) yield isExact ? witness : { calls: witness.calls };
  yield { calls: [sampler.inputsAt(suspect)] };
}
