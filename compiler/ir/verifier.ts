/** The rules that every program keeps between steps: names are unique, widths fit, and definitions dominate uses. */
import { byName } from '../support/collections.js';
import { sizeOf } from './data-type.js';
import { flowGraphOf } from './flow-graph.js';
import { type Instruction, operandsOf, resultOf } from './instruction.js';
import { indexWidth, type MemoryObject, OUTSIDE, wordWidth } from './memory-object.js';
import { type Operand, POINTER_WIDTH, type Value } from './operand.js';
import { fitsShape } from './operator-definition.js';
import { isFloatOperator } from './float-operators.js';
import { OPERATORS } from './operators.js';
import type { Block, External, Program, SsaFunction, Terminator } from './program.js';
import { edgesOf, findFunction, objectsByName, terminatorOperands } from './traverse.js';

/** A broken rule: a fault in hwcc, unless the program was read from a user's dump. */
export class VerificationError extends Error {
  override readonly name = 'VerificationError';

  /** `subject` is the instruction, terminator, block, function or object at fault. */
  constructor(
    readonly fault: string,
    readonly subject: object,
    where?: string,
  ) {
    super(where ? `${where}: ${fault}` : fault);
  }
}

export interface CallWidths {
  readonly parameters: readonly number[];
  /** 0 for `void`. */
  readonly result: number;
}

/** What each function, defined or only declared, takes and gives. */
export function callWidthsOf(
  functions: readonly Omit<SsaFunction, 'blocks'>[],
  externals: readonly External[],
): Map<string, CallWidths> {
  const callees = new Map<string, CallWidths>();
  for (const external of externals) {
    if (external.kind !== 'function') continue;
    const { parameters, result } = external.signature;
    callees.set(external.name, {
      parameters: parameters.map(({ type }) => 8 * sizeOf(type)),
      result: 8 * sizeOf(result),
    });
  }
  for (const { name, parameters, resultWidth } of functions)
    callees.set(name, { parameters: parameters.map(({ width }) => width), result: resultWidth });
  return callees;
}

interface Declarations {
  readonly symbols: Pick<ReadonlySet<string>, 'has'>;
  readonly objects: ReadonlyMap<string, MemoryObject>;
  readonly callees: Pick<ReadonlyMap<string, CallWidths>, 'get'>;
}

/** Each step verifies one function of a new program, so this must not take time for all the rest. */
function declarationsOf(program: Program): Declarations {
  const objects = objectsByName(program.objects);
  const isExternal = (name: string): boolean => program.externals.some((external) => external.name === name);
  const calleeNamed = (name: string): CallWidths | undefined => {
    const fn = findFunction(program, name);
    return (fn ? callWidthsOf([fn], []) : callWidthsOf([], program.externals)).get(name);
  };
  return {
    symbols: { has: (name) => objects.has(name) || findFunction(program, name) !== undefined || isExternal(name) },
    objects,
    callees: { get: calleeNamed },
  };
}

export function verifyProgram(program: Program): void {
  const nodes = [...program.externals, ...program.objects, ...program.functions];
  const symbols = byName(nodes);
  for (const node of nodes)
    if (symbols.get(node.name) !== node) throw new VerificationError(`@${node.name} is defined twice`, node);
  if (!program.functions.some(({ name }) => name === program.top))
    throw new VerificationError(`the top function @${program.top} is not defined`, program);
  for (const object of program.objects) {
    const fault = objectFault(object, symbols);
    if (fault) throw new VerificationError(`@${object.name} ${fault}`, object);
  }
  for (const fn of program.functions) verifyFunction(fn, program);
}

function objectFault(object: MemoryObject, symbols: Declarations['symbols']): string | undefined {
  if (![1, 2, 4, 8].includes(object.wordBytes)) return 'must have words of 1, 2, 4 or 8 bytes';
  if (object.initial.length > object.size) return `has ${object.size} bytes, fewer than its initialiser`;
  for (const { offset, symbol } of object.relocations) {
    if (!symbols.has(symbol)) return `holds the address of @${symbol}, which is unknown`;
    if (offset + POINTER_WIDTH / 8 > object.size) return `has a relocation past its end, at ${offset}`;
  }
  return undefined;
}

export function verifyFunction(fn: SsaFunction, program: Program): void {
  const declarations = declarationsOf(program);
  const fail = (fault: string, subject: object, block?: Block): never => {
    throw new VerificationError(fault, subject, `in @${fn.name}${block ? `, block ${block.name}` : ''}`);
  };
  if (fn.blocks.length === 0) fail('a function needs a block', fn);
  if (fn.blocks[0].parameters.length > 0) fail('the entry block can have no parameters', fn.blocks[0]);
  for (const local of fn.locals)
    if (declarations.objects.get(local)?.storage !== 'automatic') fail(`@${local} is not an automatic object`, fn);
  const blocks = byName(fn.blocks);
  for (const block of fn.blocks) {
    if (blocks.get(block.name) !== block) fail(`there are two blocks named '${block.name}'`, block);
    for (const instruction of block.instructions) {
      const fault = instructionFault(instruction, declarations);
      if (fault) fail(fault, instruction, block);
    }
    const fault = terminatorFault(block.terminator, fn, blocks);
    if (fault) fail(fault, block.terminator, block);
  }
  verifyValues(fn, declarations, fail);
}

function verifyValues(
  fn: SsaFunction,
  { symbols }: Declarations,
  fail: (fault: string, subject: object, block?: Block) => never,
): void {
  const graph = flowGraphOf(fn);
  for (const block of fn.blocks) if (!graph.reaches(block.name)) fail(`no path reaches block '${block.name}'`, block);
  const definitions = new Map<string, { width: number; block: number }>();
  const define = ({ name, width }: Value, block: number, subject: object): void => {
    if (definitions.has(name)) fail(`%${name} is defined twice`, subject, graph.blocks[block]);
    if (!(width > 0)) fail(`%${name} has no bits`, subject, graph.blocks[block]);
    definitions.set(name, { width, block });
  };
  // Dominators come first in this order, so a definition that dominates a use has been seen by then.
  const useFault = (operand: Operand, block: number): string | false => {
    if (operand.kind === 'symbol') return !symbols.has(operand.name) && `unknown symbol @${operand.name}`;
    if (operand.kind === 'constant')
      return operand.value >> BigInt(operand.width) !== 0n && `${operand.value} does not fit in ${operand.width} bits`;
    const definition = definitions.get(operand.name);
    if (!definition || !graph.dominates(definition.block, block))
      return `%${operand.name} is not defined on every path to this use`;
    return definition.width !== operand.width && `%${operand.name} has ${definition.width} bits, not ${operand.width}`;
  };
  const use = (operands: readonly Operand[], block: number, subject: object): void => {
    for (const operand of operands) {
      const fault = useFault(operand, block);
      if (fault) fail(fault, subject, graph.blocks[block]);
    }
  };
  for (const parameter of fn.parameters) define(parameter, 0, fn);
  graph.blocks.forEach((block, number) => {
    for (const parameter of block.parameters) define(parameter, number, block);
    for (const instruction of block.instructions) {
      use(operandsOf(instruction), number, instruction);
      const result = resultOf(instruction);
      if (result) define(result, number, instruction);
    }
    use(terminatorOperands(block.terminator), number, block.terminator);
  });
}

function widthFault(what: string, operand: Operand | undefined, expected: number): string | undefined {
  const width = operand?.width ?? 0;
  if (width === expected) return undefined;
  if (expected === 0) return `${what} is not expected here`;
  return width === 0 ? `${what} is missing` : `${what} has ${width} bits where ${expected} are expected`;
}

function argumentFault(receiver: string, args: readonly Operand[], widths: readonly number[]): string | undefined {
  if (args.length !== widths.length) return `${receiver} takes ${widths.length} arguments, not ${args.length}`;
  const position = args.findIndex((arg, index) => arg.width !== widths[index]);
  return position < 0
    ? undefined
    : widthFault(`argument ${position + 1} of ${receiver}`, args[position], widths[position]);
}

function instructionFault(instruction: Instruction, { objects, callees }: Declarations): string | undefined {
  if ('predicate' in instruction && instruction.predicate.width !== 1)
    return widthFault('the predicate', instruction.predicate, 1);
  switch (instruction.kind) {
    case 'compute': {
      const { operator, args, result } = instruction;
      const widths = args.map(({ width }) => width);
      const { shape } = OPERATORS[operator];
      const floats = isFloatOperator(operator) ? (shape === 'comparison' ? widths : [...widths, result.width]) : [];
      if (fitsShape(shape, widths, result.width) && floats.every((width) => width === 32 || width === 64))
        return undefined;
      return `${operator} cannot make the i${result.width} %${result.name} from i${widths.join(', i')}`;
    }
    case 'load':
    case 'store':
    case 'probe': {
      const unknown = instruction.targets.find((name) => name !== OUTSIDE && !objects.has(name));
      if (unknown !== undefined) return `unknown object @${unknown}`;
      if (instruction.targets.slice(0, -1).includes(OUTSIDE)) return 'outside memory must be the last target';
      if (instruction.kind !== 'probe') {
        const { width } = instruction.kind === 'load' ? instruction.result : instruction.value;
        if (![8, 16, 32, 64].includes(width)) return `a ${instruction.kind} has 8, 16, 32 or 64 bits, not ${width}`;
        const narrow = instruction.targets.find((name) => 8 * (objects.get(name)?.wordBytes ?? 8) < width);
        if (narrow !== undefined) return `this ${instruction.kind} is wider than the words of @${narrow}`;
      }
      return widthFault('the address', instruction.address, POINTER_WIDTH);
    }
    case 'read':
    case 'write': {
      const object = objects.get(instruction.object);
      if (!object) return `unknown object @${instruction.object}`;
      const word = instruction.kind === 'read' ? instruction.result : instruction.value;
      return (
        widthFault(`the index into @${object.name}`, instruction.index, indexWidth(object)) ??
        widthFault(`the word of @${object.name}`, word, wordWidth(object)) ??
        (instruction.kind === 'write' ? widthFault('the mask', instruction.mask, object.wordBytes) : undefined)
      );
    }
    case 'call': {
      const callee = callees.get(instruction.callee);
      if (!callee) return `unknown function @${instruction.callee}`;
      return (
        argumentFault(`@${instruction.callee}`, instruction.args, callee.parameters) ??
        widthFault(`the result of @${instruction.callee}`, instruction.result, callee.result)
      );
    }
    case 'indirect-call':
      return widthFault('the pointer', instruction.pointer, POINTER_WIDTH);
    case 'print': {
      const taken = instruction.format.flatMap((piece) =>
        typeof piece === 'string' ? [] : ['*', piece.width, piece.precision].filter((amount) => amount === '*'),
      ).length;
      return taken === instruction.args.length
        ? undefined
        : `the format takes ${taken} arguments, not ${instruction.args.length}`;
    }
    case 'unset':
      return undefined;
  }
}

function terminatorFault(terminator: Terminator, fn: SsaFunction, blocks: Map<string, Block>): string | undefined {
  if (terminator.kind === 'return') return widthFault('the returned value', terminator.value, fn.resultWidth);
  if (terminator.kind === 'trap') return widthFault('the code of the trap', terminator.code, 32);
  const wide = terminator.cases.find(({ condition }) => condition.width !== 1);
  if (wide) return widthFault('the condition', wide.condition, 1);
  for (const { target, args } of edgesOf(terminator)) {
    const block = blocks.get(target);
    if (!block) return `unknown block '${target}'`;
    if (block === fn.blocks[0]) return 'no edge may lead to the entry block';
    const fault = argumentFault(
      `block '${target}'`,
      args,
      block.parameters.map(({ width }) => width),
    );
    if (fault) return fault;
  }
  return undefined;
}
