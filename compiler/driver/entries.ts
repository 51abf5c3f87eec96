/**
 * Several entry functions that share state, as one: its first parameter picks the function, and the others are those
 * of all of them. Any sequence of its calls is then a sequence of theirs, in any order.
 */
import { isDeepStrictEqual } from 'node:util';
import { type DataType, sizeOf } from '../ir/data-type.js';
import { Emitter } from '../ir/emitter.js';
import { constant, type Value, value } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { InputError } from '../support/diagnostics.js';
import { NameSupply } from '../support/names.js';

/** No C function or parameter has such a name. */
const DISPATCHER = 'any entry';
export const CHOICE = 'the entry';

const WIDEST: DataType = { kind: 'integer', size: 8, signed: true };

export function entriesNamed(top: string): string[] {
  return [...new Set(top.split(',').map((name) => name.trim()))];
}

/** The entry that a value of the first parameter picks. */
export function entryAt(entries: readonly string[], choice: number): string {
  return entries[Math.min(choice, entries.length - 1)];
}

export function withDispatcher(program: Program, entries: readonly string[]): Program {
  const functions = entries.map((name) => functionNamed(program, name));
  const results = functions.filter(({ resultWidth }) => resultWidth > 0).map(({ signature }) => signature.result);
  const result = results.every((type) => isDeepStrictEqual(type, results[0]))
    ? (results.at(0) ?? { kind: 'void' })
    : WIDEST;
  const resultWidth = 8 * sizeOf(result);
  const choice = value(CHOICE, 8);
  const parametersOf = ({ name, parameters }: SsaFunction): Value[] =>
    parameters.map(({ width }, position) => value(`${name} ${position}`, width));

  const emitter = new Emitter(new NameSupply([]));
  const edges = functions.map(({ name }) => ({ target: `to ${name}`, args: [] }));
  const cases = edges
    .slice(0, -1)
    .map((edge, position) => ({ condition: emitter.binary('eq', choice, position), edge }));
  const entry: Block = {
    name: 'entry',
    parameters: [],
    instructions: emitter.take(),
    terminator: { kind: 'branch', cases, otherwise: edges[edges.length - 1] },
  };
  const calls = functions.map((fn, position): Block => {
    if (fn.resultWidth > resultWidth)
      throw new InputError(
        `the result of '${fn.name}' is too large to stand beside those of the other entries`,
        fn.location,
      );
    const own = fn.resultWidth > 0 ? emitter.fresh(fn.resultWidth) : undefined;
    emitter.emit({ kind: 'call', result: own, callee: fn.name, args: parametersOf(fn) });
    const isSigned = fn.signature.result.kind === 'integer' && fn.signature.result.signed;
    const returned = own ? emitter.resize(own, resultWidth, isSigned ? 'sext' : 'zext') : constant(0, resultWidth);
    const terminator = { kind: 'return', value: resultWidth > 0 ? returned : undefined } as const;
    return { name: edges[position].target, parameters: [], instructions: emitter.take(), terminator };
  });
  const declared = functions.flatMap((fn) =>
    fn.signature.parameters.map(({ name, type }) => ({ name: `${fn.name}.${name}`, type })),
  );
  const dispatcher: SsaFunction = {
    name: DISPATCHER,
    signature: {
      parameters: [{ name: CHOICE, type: { kind: 'integer', size: 1, signed: false } }, ...declared],
      result,
    },
    parameters: [choice, ...functions.flatMap(parametersOf)],
    resultWidth,
    locals: [],
    blocks: [entry, ...calls],
    attributes: [],
    location: functions[0].location,
  };
  return { ...program, top: DISPATCHER, functions: [dispatcher, ...program.functions] };
}
