/** The work of `hwcc quotient`: merges a machine's bisimilar states, has that checked, and tries to fold its data. */
import path from 'node:path';
import type { Fsmd, System } from '../fsmd/fsmd.js';
import { lowerMachines } from '../fsmd/text/lower.js';
import { parseMachine } from '../fsmd/text/parser.js';
import { printSystem } from '../fsmd/text/printer.js';
import { writeMachine } from '../fsmd/text/writer.js';
import { viewProgram } from '../fsmd/view.js';
import { functionNamed, withFunction } from '../ir/traverse.js';
import { withStatesMerged } from '../passes/merge-states/index.js';
import { CALL_PHASES } from '../passes/pipeline.js';
import { foldData, type Folding } from '../quotient/fold.js';
import { reactiveOf } from '../quotient/reactive.js';
import { reduceText } from '../quotient/reduce-text.js';
import { graphOfMachine, type StateGraph } from '../quotient/state-graph.js';
import { byName, lookup } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import { normalizeText, readTextFile } from '../support/text-file.js';
import { checkBisimulation } from '../validate/bisimulation.js';
import { verdictOf } from '../validate/index.js';
import type { Verdict } from '../validate/verdict.js';
import { createContext } from './context.js';
import { optimise } from './optimise.js';
import type { SourceOptions } from './options.js';
import { buildReference, readProgram } from './reference.js';
import { languageOf } from './subjects.js';

export interface Quotient {
  /** The top function's, or the file's without its extension. */
  readonly name: string;
  readonly statesBefore: number;
  readonly unreachable: readonly string[];
  readonly graph: StateGraph;
  /** The quotient, in the format that the extension names. */
  readonly file: { readonly extension: 'fsmd' | 'txt'; readonly text: string };
  /** Whether it does what the input does. */
  readonly verdict: Verdict;
  readonly automaton: Folding;
}

export async function quotientOf(files: readonly string[], options: SourceOptions = {}): Promise<Quotient> {
  const texts = files.map((file) => normalizeText(options.sources?.get(file) ?? readTextFile(file)));
  const languages = files.map((file, place) => languageOf(file, texts[place]));
  const odd = languages.findIndex((language) => language !== 'c');
  if (odd < 0) return quotientOfC(files, options);
  if (languages[odd] === 'fsmd' && files.length === 1) return quotientOfText(files[0], texts[0], options);
  throw new InputError('a quotient is made of one .fsmd file, or of C files', { file: files[odd], line: 1, column: 1 });
}

/** What is checked is the text that will be written, read back. */
async function quotientOfText(file: string, source: string, { warn }: SourceOptions): Promise<Quotient> {
  const { name } = path.parse(file);
  const original = parseMachine(source, file, (warning) => warn?.(warning));
  const { machine, graph, unreachable } = reduceText(original);
  const text = writeMachine(name, machine);
  const [before, after] = lowerMachines([original, parseMachine(text, file, () => undefined)]);
  let verdict = await confirm(viewProgram(before), viewProgram(after));
  if (verdict.verdict !== 'proved') {
    const { proveEquivalent } = await import('../validate/equivalence/index.js');
    const [old, fresh] = [before, after].map((program) => ({ program, system: viewProgram(program) }));
    if ((await proveEquivalent(old, fresh)).verdict === 'proved') verdict = { verdict: 'proved' };
  }
  const system = viewProgram(lowerMachines([machine])[0]);
  const places = machine.map((state) => state.name);
  const automaton = foldData(reactiveOf(system, topOf(system), places[0]), places);
  return {
    name,
    statesBefore: original.length,
    unreachable,
    graph,
    file: { extension: 'fsmd', text },
    verdict,
    automaton,
  };
}

/** The machine of a C function is its SSA once calls are inlined, and before loops are reshaped for speed. */
async function quotientOfC(files: readonly string[], options: SourceOptions): Promise<Quotient> {
  const context = createContext({ ...options, optimization: '3' });
  const reference = await buildReference(await readProgram(files, context), context);

  const program = await optimise(reference, context, CALL_PHASES);
  const top = functionNamed(program, program.top);
  const system = viewProgram(
    withFunction(
      program,
      withStatesMerged(top, context.goals, () => true),
    ),
  );
  const unproved = context.ledger.records.find(({ applied, verdict }) => applied && verdict !== 'proved');
  return {
    name: top.name,
    statesBefore: top.blocks.length,
    unreachable: [],
    graph: graphOfMachine(topOf(system)),
    file: { extension: 'txt', text: printSystem(system) },
    verdict: unproved
      ? { verdict: 'unknown', reason: `${unproved.pass} of '${unproved.function}': ${unproved.reason}` }
      : await confirm(viewProgram(program), system),
    automaton: foldData(reactiveOf(system, topOf(system)), []),
  };
}

function confirm(before: System, after: System): Promise<Verdict> {
  return verdictOf(() => checkBisimulation({ before: topOf(before), after: topOf(after) }));
}

function topOf({ machines, top }: System): Fsmd {
  return lookup(byName(machines), top);
}
