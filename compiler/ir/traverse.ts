/** Walking and rewriting SSA. Each rewrite returns its input where it changes nothing. */
import { byName, lookup, memoize } from '../support/collections.js';
import { NameSupply } from '../support/names.js';
import { type Instruction, mapOperands, resultOf } from './instruction.js';
import type { MemoryObject } from './memory-object.js';
import type { Operand, Value } from './operand.js';
import type { Block, Branch, Edge, Program, SsaFunction, Terminator } from './program.js';

const functionsByName = memoize((functions: Program['functions']) => byName(functions));
export const objectsByName = memoize((objects: Program['objects']) => byName(objects));
const blocksByName = memoize((blocks: SsaFunction['blocks']) => byName(blocks));

/** Nothing for a function that is only declared. */
export function findFunction(program: Program, name: string): SsaFunction | undefined {
  return functionsByName(program.functions).get(name);
}

export function functionNamed(program: Program, name: string): SsaFunction {
  return lookup(functionsByName(program.functions), name);
}

export function objectNamed(program: Pick<Program, 'objects'>, name: string): MemoryObject {
  return lookup(objectsByName(program.objects), name);
}

export function blockNamed(fn: SsaFunction, name: string): Block {
  return lookup(blocksByName(fn.blocks), name);
}

/** Here and below, loops stand for `flatMap`, which is several times slower and would dominate a compilation. */
export function instructionsOf(fn: SsaFunction): Instruction[] {
  const instructions: Instruction[] = [];
  for (const block of fn.blocks) for (const instruction of block.instructions) instructions.push(instruction);
  return instructions;
}

/** Every value that the function defines: parameters, block parameters and results. */
export function valuesOf(fn: SsaFunction): Value[] {
  const values = [...fn.parameters];
  for (const { parameters, instructions } of fn.blocks) {
    for (const parameter of parameters) values.push(parameter);
    for (const result of instructions.map(resultOf)) if (result) values.push(result);
  }
  return values;
}

/** Names for new values and blocks of the function. */
export function namesFor(fn: SsaFunction): NameSupply {
  return new NameSupply(() => [...valuesOf(fn), ...fn.blocks].map(({ name }) => name));
}

export function jump(target: string, args: readonly Operand[] = []): Branch {
  return { kind: 'branch', cases: [], otherwise: { target, args } };
}

/** In order of priority, `otherwise` last. */
export function edgesOf(terminator: Terminator): Edge[] {
  return terminator.kind === 'branch' ? [...terminator.cases.map(({ edge }) => edge), terminator.otherwise] : [];
}

export function successorsOf(block: Block): string[] {
  return [...new Set(edgesOf(block.terminator).map((edge) => edge.target))];
}

/** Conditions, edge arguments, and the value returned. */
export function terminatorOperands(terminator: Terminator): Operand[] {
  if (terminator.kind === 'trap') return [terminator.code];
  if (terminator.kind === 'return') return terminator.value ? [terminator.value] : [];
  const operands = terminator.cases.map(({ condition }) => condition);
  for (const { args } of edgesOf(terminator)) for (const arg of args) operands.push(arg);
  return operands;
}

/** `items.map(replace)`, or `items` itself where no item changes. */
export function mapKeeping<T>(items: readonly T[], replace: (item: T) => T): readonly T[] {
  let replaced: T[] | undefined;
  for (let position = 0; position < items.length; position++) {
    const item = replace(items[position]);
    if (item !== items[position]) (replaced ??= [...items])[position] = item;
  }
  return replaced ?? items;
}

/** `node` with `changes` applied, or `node` itself where it has them all already. */
export function updated<T extends object>(node: T, changes: Partial<T>): T {
  for (const key in changes) if (changes[key] !== node[key]) return { ...node, ...changes };
  return node;
}

export function mapEdges(terminator: Terminator, replace: (edge: Edge) => Edge): Terminator {
  if (terminator.kind !== 'branch') return terminator;
  return updated(terminator, {
    cases: mapKeeping(terminator.cases, (arm) => updated(arm, { edge: replace(arm.edge) })),
    otherwise: replace(terminator.otherwise),
  });
}

export function mapTerminatorOperands(terminator: Terminator, replace: (operand: Operand) => Operand): Terminator {
  if (terminator.kind === 'trap') return updated(terminator, { code: replace(terminator.code) });
  if (terminator.kind === 'return')
    return updated(terminator, { value: terminator.value && replace(terminator.value) });
  const cases = mapKeeping(terminator.cases, (arm) => updated(arm, { condition: replace(arm.condition) }));
  return mapEdges(updated(terminator, { cases }), (edge) => updated(edge, { args: mapKeeping(edge.args, replace) }));
}

export function mapBlocks(fn: SsaFunction, replace: (block: Block) => Block): SsaFunction {
  return updated(fn, { blocks: mapKeeping(fn.blocks, replace) });
}

/** Replaces every use of an operand; definitions stay. */
export function mapUses(fn: SsaFunction, replace: (operand: Operand) => Operand): SsaFunction {
  return mapBlocks(fn, (block) =>
    updated(block, {
      instructions: mapKeeping(block.instructions, (instruction) => mapOperands(instruction, replace)),
      terminator: mapTerminatorOperands(block.terminator, replace),
    }),
  );
}

/** Replaces the uses of values by name, following chains of replacements to their end. */
export function substitute(fn: SsaFunction, replacements: ReadonlyMap<string, Operand>): SsaFunction {
  if (replacements.size === 0) return fn;
  return mapUses(fn, (operand) => resolve(operand, replacements));
}

export function resolve(operand: Operand, replacements: ReadonlyMap<string, Operand>): Operand {
  let current = operand;
  while (current.kind === 'value' && replacements.has(current.name)) current = lookup(replacements, current.name);
  return current;
}

export function withoutUnreachableBlocks(fn: SsaFunction): SsaFunction {
  const reached = new Set([fn.blocks[0].name]);
  for (const name of reached) for (const next of successorsOf(blockNamed(fn, name))) reached.add(next);
  return reached.size === fn.blocks.length ? fn : { ...fn, blocks: fn.blocks.filter(({ name }) => reached.has(name)) };
}

export function withFunction(program: Program, fn: SsaFunction): Program {
  return updated(program, { functions: mapKeeping(program.functions, (old) => (old.name === fn.name ? fn : old)) });
}
