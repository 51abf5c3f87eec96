/** `_Generic` and those of gcc's built-in functions that look at types, or that reduce to plain operators. */
import { InputError } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import type { Builtin, Use } from './builtin.js';
import { compatible, compatibleUnqualified } from './compatibility.js';
import { evaluate, requireInteger } from './constants.js';
import { addressOf, cast, convert, convertForAssignment, holding, sequence, valueOf } from './conversions.js';
import { describe } from './describe.js';
import { floatBuiltins } from './float-builtins.js';
import { constantOf } from './literals.js';
import { selectMember } from './members.js';
import { assign, binary, dereference, update } from './operators.js';
import type { BinaryOperator, Expression, Place } from './tree.js';
import * as types from './types.js';
import { type CType, INT, pointerTo, sizeOf, VOID } from './types.js';

function generic({ checker, args, location }: Use): Expression | Place {
  const { type } = checker.value(args[0]);
  let chosen: Ast.Expression | undefined;
  for (let position = 1; position + 1 < args.length; position += 2) {
    const key = args[position];
    if (key.kind === 'type' && compatible(checker.typeName(key.type), type))
      return checker.expression(args[position + 1]);
    if (key.kind !== 'type') chosen = args[position + 1];
  }
  if (!chosen) throw new InputError(`no association of '_Generic' matches ${describe(type)}`, location);
  return checker.expression(chosen);
}

/** The address of the member in a record at address zero. */
function offsetOf({ checker, args, location }: Use): Expression {
  const record = dereference(constantOf(0, pointerTo(checker.typeOf(args[0])), location), location);
  const follow = (path: Ast.Expression): Place => {
    if (path.kind === 'identifier') return selectMember(record, path);
    if (path.kind === 'member' && !path.arrow) return selectMember(follow(path.record), path.name);
    if (path.kind !== 'subscript') throw new InputError('expected the name of a member', path.location);
    return dereference(binary('+', valueOf(follow(path.array)), checker.value(path.index), location), location);
  };
  return convert(addressOf(follow(args[1])), types.UNSIGNED);
}

/** A `va_list` points into a block of arguments, each padded to whole words. */
function nextArgument({ checker, args, location }: Use): Expression {
  const declared = checker.typeOf(args[1]);
  const amount = constantOf(4 * Math.ceil(sizeOf(declared) / 4), INT, location);
  const slot = update(checker, checker.expression(args[0]), { operator: '+', amount, yieldsOld: true, location });
  const type = { ...declared, alignment: Math.min(4, types.alignmentOf(declared)) };
  return valueOf(dereference(cast(slot, pointerTo(type), location), location));
}

function startArguments({ checker, args, location }: Use): Expression {
  if (!checker.function?.entity.type.variadic) throw new InputError("'va_start' in a function without '...'", location);
  const block: Expression = { kind: 'variadic-arguments', type: pointerTo(types.CHAR), location };
  return convert(assign(checker, checker.expression(args[0]), block, location), VOID);
}

/** Computes exactly, in an integer wide enough, and sees whether the result survives its own type. */
function overflow(operator: BinaryOperator, stores: boolean, operandType?: CType): Builtin {
  const check = ({ checker, args, location }: Use): Expression => {
    const [a, b] = args.slice(0, 2).map((arg) => {
      const operand = checker.value(arg);
      return operandType ? convertForAssignment(operand, operandType, 'the argument', checker.warn) : operand;
    });
    const result = stores ? dereference(checker.value(args[2]), location) : undefined;
    const type = result?.type ?? checker.typeOf(args[2]);
    if ([a.type, b.type, type].some(({ kind }) => kind !== 'integer'))
      throw new InputError('overflow is checked on integers only', location);
    const needed = operator === '*' ? sizeOf(a.type) + sizeOf(b.type) : Math.max(sizeOf(a.type), sizeOf(b.type));
    const wide: CType = { ...types.LONG_LONG, size: Math.max(needed, sizeOf(type)) + 1 };
    const exact: Expression = {
      kind: 'binary',
      operator,
      left: convert(a, wide),
      right: convert(b, wide),
      type: wide,
      location,
    };
    return holding(exact, (held) => {
      const kept = result ? assign(checker, result, held, location) : convert(held, type);
      return convert(binary('!=', convert(kept, wide), held, location), types.BOOL);
    });
  };
  return { arity: 3, check };
}

function* overflowBuiltins(): Generator<[string, Builtin]> {
  const variants = {
    s: [INT, types.LONG, types.LONG_LONG],
    u: [types.UNSIGNED, types.UNSIGNED_LONG, types.UNSIGNED_LONG_LONG],
  };
  for (const [name, operator] of [
    ['add', '+'],
    ['sub', '-'],
    ['mul', '*'],
  ] as const) {
    yield [`${name}_overflow`, overflow(operator, true)];
    yield [`${name}_overflow_p`, overflow(operator, false)];
    for (const [sign, operandTypes] of Object.entries(variants))
      for (const [longs, type] of operandTypes.entries())
        yield [`${sign}${name}${'l'.repeat(longs)}_overflow`, overflow(operator, true, type)];
  }
}

/** A hint to a compiler, which gives its first argument as `type`. */
function hint(type: CType): Builtin {
  const check = ({ checker, args, location }: Use): Expression => {
    const [first, ...others] = args.map((arg) => checker.value(arg));
    const effects = others.filter((other) => !evaluate(other));
    return effects.reduce((rest, effect) => sequence(effect, rest), cast(first, type, location));
  };
  return { arity: 1, check };
}

const GNU_BUILTINS: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries([...overflowBuiltins(), ...floatBuiltins()]),
  offsetof: { arity: 2, check: offsetOf },
  expect: hint(types.LONG),
  expect_with_probability: hint(types.LONG),
  assume_aligned: hint(pointerTo(VOID)),
  prefetch: hint(VOID),
  va_end: hint(VOID),
  va_start: { arity: 1, check: startArguments },
  va_arg: { arity: 2, check: nextArgument },
  va_copy: {
    arity: 2,
    check: ({ checker, args, location }) =>
      convert(assign(checker, checker.expression(args[0]), checker.value(args[1]), location), VOID),
  },
  constant_p: {
    arity: 1,
    check: ({ checker, args, location }) => {
      const value = evaluate(checker.value(args[0]));
      return constantOf(Number(value !== undefined && (!value.base || args[0].kind === 'string')), INT, location);
    },
  },
  types_compatible_p: {
    arity: 2,
    check: ({ checker, args, location }) =>
      constantOf(Number(compatibleUnqualified(checker.typeOf(args[0]), checker.typeOf(args[1]))), INT, location),
  },
  choose_expr: {
    arity: 3,
    check: ({ checker, args }) =>
      checker.expression(args[requireInteger(checker.value(args[0]), 'the choice') ? 1 : 2]),
  },
};

const BUILTINS = new Map<string, Builtin>([
  ['_Generic', { arity: 3, check: generic }],
  ...Object.entries(GNU_BUILTINS).map(([name, builtin]): [string, Builtin] => [`__builtin_${name}`, builtin]),
]);

/** Nothing where `name` is not one of these. */
export function checkBuiltin(name: string, use: Use): Expression | Place | undefined {
  const builtin = BUILTINS.get(name);
  if (builtin && use.args.length < builtin.arity) throw new InputError(`too few arguments to '${name}'`, use.location);
  return builtin?.check(use);
}
