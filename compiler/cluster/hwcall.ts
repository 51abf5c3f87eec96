/**
 * Cuts one accelerator's program out of the whole, and makes its calls of other accelerators calls over the bus.
 *
 *     %s = call @solve(@matrix)        ⇒    %s = call @__builtin_wait_call.i32.to32(@solve.hwcall, @matrix)
 *     %c = indirect-call %compare(%a)  ⇒    %c = call @__builtin_wait_call.i32.to32(%compare, %a)
 */
import { entryOf, waitCallFor } from '../ir/cluster.js';
import type { DataType } from '../ir/data-type.js';
import { type Call, type IndirectCall, type Instruction, mapOperands } from '../ir/instruction.js';
import { addressOf, type Operand } from '../ir/operand.js';
import type { External, ExternalFunction, Program, SsaFunction } from '../ir/program.js';
import { findFunction, mapBlocks, mapTerminatorOperands } from '../ir/traverse.js';
import { byName, lookup, memoize } from '../support/collections.js';

/** What is on the bus. */
export interface Sharing {
  readonly functions: Set<string>;
  readonly objects: Set<string>;
  readonly indirectCalls: Set<Instruction>;
}

export interface Extract {
  readonly program: Program;
  /** The functions and objects of the whole program that it names, on the bus or not. */
  readonly named: ReadonlySet<string>;
  /** For each call through a pointer that is left, the instruction of the whole program. */
  readonly indirectCalls: ReadonlyMap<IndirectCall, Instruction>;
}

const objectsOf = memoize(({ objects }: Program) => byName(objects));

export function extractAccelerator(whole: Program, top: string, sharing: Sharing): Extract {
  const named = new Set([top]);
  const externals = new Map<string, External>();
  const indirectCalls = new Map<IndirectCall, Instruction>();
  const declare = (name: string, type: DataType): void =>
    void externals.set(name, { kind: 'object', name, type, defaultAddress: 0 });

  const operand = (old: Operand): Operand => {
    if (old.kind !== 'symbol') return old;
    named.add(old.name);
    if (!sharing.functions.has(old.name)) return old;
    declare(entryOf(old.name), { kind: 'function' });
    return addressOf(entryOf(old.name));
  };
  const overBus = ({ args, result, location }: Call | IndirectCall, callee: Operand): Instruction => {
    const builtin = waitCall(args, result?.width ?? 0);
    externals.set(builtin.name, builtin);
    return { kind: 'call', callee: builtin.name, args: [callee, ...args].map(operand), result, location };
  };
  const rewrite = (old: Instruction): Instruction => {
    if (old.kind === 'indirect-call' && sharing.indirectCalls.has(old)) return overBus(old, old.pointer);
    if (old.kind === 'call' && sharing.functions.has(old.callee)) return overBus(old, addressOf(old.callee));
    if (old.kind === 'call') named.add(old.callee);
    const instruction = mapOperands(old, operand);
    if (instruction.kind === 'indirect-call') indirectCalls.set(instruction, old);
    return instruction;
  };

  const functions = new Map<string, SsaFunction>();
  for (const name of named) {
    const [fn, object] = [findFunction(whole, name), objectsOf(whole).get(name)];
    if (object && sharing.objects.has(name)) declare(name, object.type);
    else for (const { symbol } of object?.relocations ?? []) named.add(symbol);
    if (!fn || (name !== top && sharing.functions.has(name))) continue;
    for (const local of fn.locals) named.add(local);
    const rewritten = mapBlocks(fn, (block) => ({
      ...block,
      instructions: block.instructions.map(rewrite),
      terminator: mapTerminatorOperands(block.terminator, operand),
    }));
    const isUnmarked = sharing.functions.has(name) && !fn.attributes.includes('hwcall');
    const attributes = isUnmarked ? ([...fn.attributes, 'hwcall'] as const) : fn.attributes;
    functions.set(name, { ...rewritten, attributes, locals: fn.locals.filter((local) => !sharing.objects.has(local)) });
  }
  const program = {
    top,
    functions: whole.functions.filter(({ name }) => functions.has(name)).map(({ name }) => lookup(functions, name)),
    objects: whole.objects.filter(({ name }) => named.has(name) && !sharing.objects.has(name)),
    externals: [
      ...whole.externals.filter(({ kind, name }) => kind === 'object' && named.has(name)),
      ...externals.values(),
    ],
  };
  return { program, named, indirectCalls };
}

function waitCall(args: readonly Operand[], resultWidth: number): ExternalFunction {
  const bits = (width: number): DataType => ({ kind: 'record', size: width / 8, isUnion: false, fields: [] });
  const widths = args.map(({ width }) => width);
  const callee = { name: 'callee', type: { kind: 'pointer', pointee: { kind: 'function' } } } as const;
  return {
    kind: 'function',
    name: waitCallFor(widths, resultWidth),
    signature: {
      parameters: [callee, ...widths.map((width, position) => ({ name: `arg${position}`, type: bits(width) }))],
      result: resultWidth > 0 ? bits(resultWidth) : { kind: 'void' },
    },
    attributes: [],
  };
}
