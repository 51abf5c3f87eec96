/** Bitwise operators, on words and on conditions. */
import { OPPOSITE } from '../../analysis/conditions.js';
import { type Context, type Match, type Rule, rule } from './rule.js';

const isCondition = ({ width }: Match): boolean => width === 1;
const sameWidth = ({ x, y }: Match): boolean => x.width === y.width;
/** Whether the constant leaves alone every bit that `x` can have. */
const covers = ({ x, A }: Match, context: Context): boolean => (context.bitsOf(x).possible & ~A.value) === 0n;
const misses = ({ y, A }: Match, context: Context): boolean => (context.bitsOf(y).possible & A.value) === 0n;

export const LOGIC_RULES: readonly Rule[] = [
  rule('(and|or x x)', 'x'),
  rule('(xor x x)', '0'),
  rule('(or|xor x 0)', 'x'),
  rule('(and x A)', 'x', covers),
  rule('(and x (not x))', '0'),
  rule('(or|xor x (not x))', '-1'),
  rule('(and|or|xor (and|or|xor x A) B)', '(op x (op A B))', ({ op, op2 }) => op === op2),
  rule('(and (or|xor x y) A)', '(and x A)', misses),
  rule(
    '(and (add x y) A)',
    '(and x A)',
    (match, context) => misses(match, context) && (match.A.value & (match.A.value + 1n)) === 0n,
  ),

  rule('(and x (or x y))', 'x'),
  rule('(or x (and x y))', 'x'),
  rule('(and x (and x y))', '(and x y)'),
  rule('(or x (or x y))', '(or x y)'),
  rule('(xor x (xor x y))', 'y'),
  rule('(and (not x) (and x y))', '0'),
  rule('(and x (and (not x) y))', '0'),
  rule('(or x (and! (not x) y))', '(or x y)'),
  rule('(or (not x) (and! x y))', '(or (not x) y)'),
  rule('(and x (or! (not x) y))', '(and x y)'),
  rule('(or (and x y) (and x (not y)))', 'x'),
  rule('(or|xor (and! x y) (and! x z))', '(and x (op y z))'),

  // C computes conditions as `int`; these rules bring them back to one bit.
  rule('(and|or|xor (zext x) (zext y))', '(zext (op x y))', sameWidth),
  rule('(and|or|xor (sext x) (sext y))', '(sext (op x y))', sameWidth),
  rule('(and (zext x) A)', ({ x, A, width }, context) => context.resize(context.binary('and', x, A.value), width)),
  rule('(or|xor (zext c) 1)', '(zext (op c 1))'),
  rule('(and x (sext c))', '(select c x 0)', ({ c }) => c.width === 1),

  rule('(not (eq|ne|ult|ule|slt|sle! x y))', ({ op, x, y }, context) => {
    const opposite = OPPOSITE[op];
    return opposite && context.binary(opposite, y, x);
  }),
  rule('(and (not! c) (not! d))', '(not (or c d))', isCondition),
  rule('(or (not! c) (not! d))', '(not (and c d))', isCondition),
];
