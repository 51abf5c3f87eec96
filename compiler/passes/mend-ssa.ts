/**
 * For passes that assign one name in many places: back to SSA, with word to the validator of what each version of
 * such a variable stands for wherever it is live at a loop header.
 */
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import { livenessOf } from '../analysis/liveness.js';
import type { Formula, Invariant } from '../fsmd/hints.js';
import { constructSsa } from '../ir/construct-ssa.js';
import { resultOf } from '../ir/instruction.js';
import type { Value } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { blockNamed, edgesOf } from '../ir/traverse.js';

interface Mended {
  readonly fn: SsaFunction;
  readonly invariants: ReadonlyMap<string, readonly Invariant[]>;
}

export function definedBy(block: Block): Value[] {
  return [...block.parameters, ...block.instructions.flatMap((instruction) => resultOf(instruction) ?? [])];
}

/** `meanings` gives for each variable what it equals in the old function. */
export function mendSsa(input: SsaFunction, meanings: ReadonlyMap<string, Formula>): Mended {
  const fn = constructSsa(input);
  const variables = variablesOfVersions(input, fn);
  const invariants = new Map<string, Invariant[]>();
  for (const header of cycleHeadersOf(fn)) {
    const live = [...blockNamed(fn, header).parameters.map(({ name }) => name), ...livenessOf(fn).liveIn(header)];
    const definitions = live.flatMap((version): Invariant[] => {
      const formula = meanings.get(variables.get(version) ?? version);
      return formula ? [{ kind: 'definition', variable: version, formula }] : [];
    });
    if (definitions.length > 0) invariants.set(header, definitions);
  }
  return { fn, invariants };
}

/** A definition keeps its place in its block, and a new parameter is a version of whatever is passed to it. */
function variablesOfVersions(input: SsaFunction, output: SsaFunction): Map<string, string> {
  const variables = new Map<string, string>();
  const merges = new Map<string, string[]>();
  for (const block of output.blocks) {
    const old = blockNamed(input, block.name);
    const versions = definedBy({ ...block, parameters: block.parameters.slice(0, old.parameters.length) });
    definedBy(old).forEach(({ name }, position) => variables.set(versions[position].name, name));
    for (const { target, args } of edgesOf(block.terminator)) {
      const { parameters } = blockNamed(output, target);
      for (let position = blockNamed(input, target).parameters.length; position < args.length; position++) {
        const arg = args[position];
        if (arg.kind === 'value') merges.set(arg.name, [...(merges.get(arg.name) ?? []), parameters[position].name]);
      }
    }
  }
  for (const [version, variable] of variables)
    for (const merge of merges.get(version) ?? []) variables.set(merge, variable);
  return variables;
}
