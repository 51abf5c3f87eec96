/**
 * Gives objects new layouts: makes their banks, and puts a run of instructions in the place of each access. An access
 * whose bank is not known goes to all that it may reach: reads are followed by a multiplexer, and writes are predicated.
 */
import { indexInWhole, originOf, type Piece } from '../../analysis/origins.js';
import type { Access } from '../../analysis/accesses.js';
import type { Ranges } from '../../analysis/ranges.js';
import type { Cut, Layout, RearrangedFunction } from '../../fsmd/layout.js';
import { Emitter } from '../../ir/emitter.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import type { Instruction } from '../../ir/instruction.js';
import { indexWidth, initialWord, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { constant, type Operand } from '../../ir/operand.js';
import type { Program, SsaFunction } from '../../ir/program.js';
import { instructionsOf, namesFor, objectNamed } from '../../ir/traverse.js';
import { ceilLog2, isPowerOfTwo, unsigned, writeBytes } from '../../support/bits.js';
import { lookup, obtain, range } from '../../support/collections.js';
import { NameSupply, stemOf } from '../../support/names.js';
import type { StorageResult } from '../pass.js';
import { type BankChoice, chooseBanks, type Sum } from './bank-choice.js';

/** A layout whose banks have no names yet. */
export type Plan = Omit<Layout, 'banks'>;

export interface Knowledge {
  /** Of an old function; asked for only where there are banks to choose from. */
  readonly rangesOf?: (fn: SsaFunction) => Ranges;
  /** What the proof needs to know of a new function. */
  readonly boundsOf?: (fn: SsaFunction, program: Program, old: SsaFunction) => RearrangedFunction['bounds'];
}

interface Target {
  readonly layout: Layout;
  readonly banks: readonly Piece[];
}

/** The objects that may be stored otherwise: arrays that neither the host nor a volatile access can watch. */
export function movableObjects(program: Program): Map<MemoryObject, Access[]> {
  const found = new Map<MemoryObject, Access[]>();
  for (const access of program.functions.flatMap(instructionsOf).filter((instruction) => 'object' in instruction)) {
    const object = objectNamed(program, access.object);
    if (!object.open && wordCount(object) > 1) obtain(found, object, () => []).push(access);
  }
  return new Map([...found].filter(([, accesses]) => !accesses.some((access) => access.volatile)));
}

export function rearrange(program: Program, plans: readonly Plan[], knowledge: Knowledge): StorageResult {
  const { functions, objects, externals } = program;
  const names = new NameSupply([...functions, ...objects, ...externals].map(({ name }) => name));
  const targets = new Map(
    plans.map((plan): [string, Target] => {
      const banks = banksOf(objectNamed(program, plan.object), plan, names);
      return [plan.object, { layout: { ...plan, banks: banks.map(({ name }) => name) }, banks }];
    }),
  );
  const rewritten = functions.map((old) => ({ old, ...rewrite(old, targets, knowledge) }));
  const after = {
    ...program,
    functions: rewritten.map(({ fn }) => fn),
    objects: objects.flatMap((object): readonly MemoryObject[] => targets.get(object.name)?.banks ?? [object]),
  };
  const changes = rewritten.flatMap(({ old, fn, runs }) =>
    runs.length > 0 ? [[fn.name, { runs, bounds: knowledge.boundsOf?.(fn, after, old) }] as const] : [],
  );
  const layouts = [...targets.values()].map(({ layout }) => layout);
  return { program: after, certificate: { layouts, functions: new Map(changes) } };
}

/** Words have 1, 2, 4 or 8 bytes. The bits that are left over are always zero, so synthesis builds nothing for them. */
function banksOf(object: MemoryObject, { cuts, bits, extension }: Plan, names: NameSupply): Piece[] {
  const wordBytes = 2 ** ceilLog2(Math.ceil(bits / 8));
  const old = originOf(object);
  // Bits that an earlier step has dropped stay dropped, and those that it made zero need no second look.
  const form = bits < old.bits ? { bits, extension } : {};
  const paths = cuts.reduce<(Cut & { digit: number })[][]>(
    (outer, cut) => outer.flatMap((path) => range(cut.factor).map((digit) => [...path, { ...cut, digit }])),
    [[]],
  );
  return paths.map((path, number) => {
    const sourceOf = (index: number): number => indexInWhole({ cuts: path }, index);
    const wordsBelow = (end: number): number => path.reduce(countWithDigit, end);
    const words = Math.max(1, wordsBelow(wordCount(object)));
    const given = wordsBelow(Math.ceil(object.initial.length / object.wordBytes));
    const initial = new Uint8Array(given * wordBytes);
    for (let index = 0; index < given; index++)
      writeBytes(initial, index * wordBytes, wordBytes, unsigned(initialWord(object, sourceOf(index)), bits));
    return {
      ...object,
      name: cuts.length === 0 ? object.name : names.fresh(`${stemOf(object.name)}.${number}`),
      type: { kind: 'array', element: { kind: 'integer', size: wordBytes, signed: false }, length: words },
      size: words * wordBytes,
      wordBytes,
      initial,
      origin: { ...old, ...form, cuts: [...old.cuts, ...path] },
    };
  });
}

/** How many of the indices below `end` have the digit. */
function countWithDigit(end: number, { stride, factor, digit }: Cut & { digit: number }): number {
  const turn = stride * factor;
  return Math.floor(end / turn) * stride + Math.min(stride, Math.max(0, (end % turn) - digit * stride));
}

function rewrite(
  fn: SsaFunction,
  targets: ReadonlyMap<string, Target>,
  { rangesOf }: Knowledge,
): { fn: SsaFunction; runs: number[] } {
  const isMoved = (instruction: Instruction): instruction is Access =>
    'object' in instruction && targets.has(instruction.object);
  const runs: number[] = [];
  if (!instructionsOf(fn).some(isMoved) && !fn.locals.some((name) => targets.has(name))) return { fn, runs };
  const emitter = new Emitter(namesFor(fn));
  const blocks = fn.blocks.map((block) => {
    if (!block.instructions.some(isMoved)) return block;
    const instructions = block.instructions.flatMap((access) => {
      if (!isMoved(access)) return access;
      const target = lookup(targets, access.object);
      const choice = rangesOf
        ? chooseBanks(fn, rangesOf(fn), flowGraphOf(fn).numberOf(block.name), access.index, target.layout.cuts)
        : { banks: [0] };
      emitter.location = access.location;
      emitAccess(access, target, choice, emitter);
      runs.push(emitter.instructions.length);
      return emitter.take();
    });
    return { ...block, instructions };
  });
  return { fn: { ...fn, blocks, locals: fn.locals.flatMap((name) => targets.get(name)?.layout.banks ?? name) }, runs };
}

function emitAccess(access: Access, { layout, banks }: Target, choice: BankChoice, emitter: Emitter): void {
  const { bits, extension, cuts } = layout;
  const { number, rest } = placeOf(access.index, cuts, choice, emitter);
  const width = wordWidth(banks[0]);
  const placeIn = (bank: number): Pick<Access, 'object' | 'index'> => ({
    object: banks[bank].name,
    index: wordCount(banks[bank]) > 1 ? emitter.resize(rest, indexWidth(banks[bank])) : constant(0, 1),
  });
  if (access.kind === 'write') {
    const value = emitter.resize(emitter.resize(access.value, bits), width);
    const mask = width === access.value.width ? access.mask : constant(-1, width / 8);
    for (const bank of choice.banks) {
      const predicate = emitter.both(access.predicate, emitter.binary('eq', number, bank));
      emitter.emit({ ...access, ...placeIn(bank), value, mask, predicate });
    }
    return;
  }
  const readAmong = (among: readonly number[]): Operand => {
    const [first, last] = [among[0], among[among.length - 1]];
    if (first === last) {
      const result = emitter.fresh(width, access.result.name);
      emitter.emit({ ...access, ...placeIn(first), result });
      return result;
    }
    const bit = Math.floor(Math.log2(first ^ last));
    const [set, clear] = [1, 0].map((side) => readAmong(among.filter((bank) => ((bank >> bit) & 1) === side)));
    return emitter.select(emitter.slice(number, bit, 1), set, clear);
  };
  const word = emitter.resize(readAmong(choice.banks), bits);
  const operator = bits === access.result.width ? 'copy' : extension === 'sext' ? 'sext' : 'zext';
  emitter.emit({ kind: 'compute', operator, args: [word], result: access.result });
}

/** The number of the bank, and the index within it. */
function placeOf(
  index: Operand,
  cuts: readonly Cut[],
  choice: BankChoice,
  emitter: Emitter,
): { number: Operand; rest: Operand } {
  const count = cuts.reduce((product, { factor }) => product * factor, 1);
  const width = Math.max(index.width, ceilLog2(count)) + 1;
  const known = choice.banks.length === 1 ? constant(choice.banks[0], width) : undefined;
  if (known && cuts.length === 0) return { number: known, rest: index };
  const isWiring = cuts.every(({ stride, factor }) => isPowerOfTwo(BigInt(stride * factor)));
  if (known && choice.rest && !isWiring) return { number: known, rest: valueOf(choice.rest, index.width, emitter) };

  let [number, rest]: Operand[] = [constant(0, width), emitter.resize(index, width)];
  const scaled = (high: Operand, radix: number, low: Operand): Operand =>
    emitter.binary('add', emitter.binary('mul', high, radix), low);
  for (const { stride, factor } of cuts) {
    const above = emitter.binary('udiv', rest, stride);
    number = scaled(number, factor, emitter.binary('urem', above, factor));
    rest = scaled(emitter.binary('udiv', above, factor), stride, emitter.binary('urem', rest, stride));
  }
  return { number: known ?? number, rest };
}

function valueOf({ offset, terms }: Sum, width: number, emitter: Emitter): Operand {
  return terms.reduce<Operand>(
    (sum, { atom, least, step, coefficient }) => {
      const isMultiple = coefficient % step === 0n;
      const count = isMultiple
        ? emitter.binary('sub', emitter.resize(atom, width), least)
        : emitter.resize(emitter.binary('udiv', emitter.binary('sub', atom, least), step), width);
      return emitter.binary('add', sum, emitter.binary('mul', count, isMultiple ? coefficient / step : coefficient));
    },
    constant(offset, width),
  );
}
