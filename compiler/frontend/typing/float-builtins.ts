/** gcc's built-in functions of floating point that reduce to plain operators. */
import { InputError } from '../../support/diagnostics.js';
import { floatBits } from './arithmetic.js';
import type { Builtin, Use } from './builtin.js';
import { evaluate } from './constants.js';
import { convertForAssignment, holding } from './conversions.js';
import { describe } from './describe.js';
import { constantOf } from './literals.js';
import { binary, conditional, unary } from './operators.js';
import type { BinaryOperator, Expression } from './tree.js';
import { type CType, DOUBLE, FLOAT, INT, sizeOf } from './types.js';

type Test = (x: Expression) => Expression;

function apply(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  return binary(operator, left, right, left.location);
}

function compareMagnitude(x: Expression, operator: BinaryOperator, limit: number): Expression {
  const { type, location } = x;
  const magnitude: Expression = { kind: 'unary', operator: 'fabs', operand: x, type, location };
  return apply(operator, magnitude, constantOf(floatBits(limit, type), type, location));
}

const isnan: Test = (x) => apply('!=', x, x);
const isfinite: Test = (x) => compareMagnitude(x, '<', Infinity);
const signbit: Test = (x) => ({ kind: 'unary', operator: 'signbit', operand: x, type: INT, location: x.location });

const isnormal: Test = (x) =>
  apply('&', isfinite(x), compareMagnitude(x, '>=', sizeOf(x.type) === FLOAT.size ? 2 ** -126 : 2 ** -1022));

/** -1 for the negative infinity, as the library's. */
const isinf: Test = (x) => {
  const one = constantOf(1, INT, x.location);
  const sign = apply('|', unary('-', signbit(x), x.location), one);
  return conditional(compareMagnitude(x, '==', Infinity), sign, constantOf(0, INT, x.location), x.location);
};

const RELATIONS: Readonly<Record<string, (x: Expression, y: Expression) => Expression>> = {
  isgreater: (x, y) => apply('>', x, y),
  isgreaterequal: (x, y) => apply('>=', x, y),
  isless: (x, y) => apply('<', x, y),
  islessequal: (x, y) => apply('<=', x, y),
  islessgreater: (x, y) => apply('|', apply('<', x, y), apply('>', x, y)),
  isunordered: (x, y) => apply('|', isnan(x), isnan(y)),
};

/** Evaluates `x` once; what is made of a constant stays one. */
function once(x: Expression, test: Test): Expression {
  return evaluate(x) ? test(x) : holding(x, test);
}

/** The argument at `position`, as `type` if one is given. */
function floatArgument({ checker, args }: Use, position: number, type?: CType): Expression {
  const x = checker.value(args[position]);
  if (type) return convertForAssignment(x, type, 'the argument', checker.warn);
  if (x.type.kind === 'float') return x;
  throw new InputError(`expected a floating-point number, but this has type ${describe(x.type)}`, x.location);
}

function testing(test: Test, type?: CType): Builtin {
  return { arity: 1, check: (use) => once(floatArgument(use, 0, type), test) };
}

/** The arguments are the answers for NaN, infinity, a normal number, a subnormal one and zero, and then the number. */
function classify(use: Use): Expression {
  const [nan, infinite, normal, subnormal, zero] = use.args.slice(0, 5).map((arg) => use.checker.value(arg));
  return once(floatArgument(use, 5), (x) => {
    const small = conditional(x, subnormal, zero, use.location);
    const finite = conditional(isnormal(x), normal, small, use.location);
    return conditional(isfinite(x), finite, conditional(isnan(x), nan, infinite, use.location), use.location);
  });
}

export function* floatBuiltins(): Generator<[string, Builtin]> {
  for (const [suffix, type] of [
    ['', DOUBLE],
    ['f', FLOAT],
  ] as const) {
    for (const [name, number] of Object.entries({ inf: Infinity, huge_val: Infinity, nan: NaN }))
      yield [name + suffix, { arity: 0, check: ({ location }) => constantOf(floatBits(number, type), type, location) }];
    for (const operator of ['fabs', 'sqrt'] as const) {
      const check = (use: Use): Expression => {
        return { kind: 'unary', operator, operand: floatArgument(use, 0, type), type, location: use.location };
      };
      yield [operator + suffix, { arity: 1, check }];
    }
    yield [`finite${suffix}`, testing(isfinite, type)];
  }
  for (const [name, test] of Object.entries({ isnan, isinf, isinf_sign: isinf, isfinite, isnormal, signbit }))
    yield [name, testing(test)];
  for (const [name, test] of Object.entries({ isnan, isinf, signbit })) yield [`${name}f`, testing(test, FLOAT)];
  for (const [name, relate] of Object.entries(RELATIONS)) {
    const check = ({ checker, args }: Use): Expression =>
      once(checker.value(args[0]), (x) => once(checker.value(args[1]), (y) => relate(x, y)));
    yield [name, { arity: 2, check }];
  }
  yield ['fpclassify', { arity: 6, check: classify }];
}
