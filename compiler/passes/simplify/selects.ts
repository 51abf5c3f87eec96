/** Multiplexers. Those on conditions become gates, and two arms that share an operation share its hardware. */
import { unsigned } from '../../support/bits.js';
import { type Match, type Rule, rule } from './rule.js';

const isCondition = ({ width }: Match): boolean => width === 1;
const sameOperator = ({ op, op2 }: Match): boolean => op === op2;
const wrapsByItself = ({ A, B, C, width }: Match): boolean => unsigned(A.value + B.value, width) === C.value;
const COMPARISON = 'eq|ne|ult|ule|slt|sle';
const SHARED = 'and|or|xor|add|sub|mul|udiv|urem|sdiv|srem|fadd|fsub|fmul|fdiv';

export const SELECT_RULES: readonly Rule[] = [
  rule('(select 1 x y)', 'x'),
  rule('(select 0 x y)', 'y'),
  rule('(select c x x)', 'x'),
  rule('(select (not c) x y)', '(select c y x)'),
  rule('(select (eq x y) x y)', 'y'),
  rule('(select (ne x y) x y)', 'x'),

  // A counter that is reset just where it would wrap by itself.
  rule('(select (eq x A) C (add x B))', '(add x B)', wrapsByItself),
  rule('(select (ne x A) (add x B) C)', '(add x B)', wrapsByItself),

  rule('(select c x 0)', '(and c x)', isCondition),
  rule('(select c 1 y)', '(or c y)', isCondition),
  rule('(select c 0 y)', '(and (not c) y)', isCondition),
  rule('(select c x 1)', '(or (not c) x)', isCondition),
  rule('(select c x c)', '(and c x)'),
  rule('(select c c y)', '(or c y)'),
  rule('(select c 1 0)', '(zext c)'),
  rule('(select c 0 1)', '(zext (not c))'),
  rule('(select c (zext d) 0)', '(zext (and c d))', ({ d }) => d.width === 1),
  rule('(select c 0 (zext d))', '(zext (and (not c) d))', ({ d }) => d.width === 1),
  rule('(select c 1 (zext d))', '(zext (or c d))', ({ d }) => d.width === 1),
  rule('(select c (zext d) 1)', '(zext (or (not c) d))', ({ d }) => d.width === 1),

  rule('(select c (select c x y) z)', '(select c x z)'),
  rule('(select c x (select c y z))', '(select c x z)'),
  rule('(select c (select! (and c d) x y) z)', '(select c (select d x y) z)'),
  rule('(select c z (select! (and (not c) d) x y))', '(select c z (select d x y))'),
  rule('(select c (select! d x y) y)', '(select (and c d) x y)'),
  rule('(select c x (select! d x y))', '(select (or c d) x y)'),
  rule('(select c (select! d x y) x)', '(select (and c (not d)) y x)'),
  rule('(select c y (select! d x y))', '(select (and (not c) d) x y)'),

  rule(
    '(select c (zext|sext x) (zext|sext y))',
    '(op (select c x y))',
    (match) => sameOperator(match) && match.x.width === match.y.width,
  ),
  rule(`(select c (${SHARED}! x y) (${SHARED}! x z))`, '(op x (select c y z))', sameOperator),
  rule(
    '(select c (shl|lshr|ashr! x y) (shl|lshr|ashr! x z))',
    '(op x (select c y z))',
    (match) =>
      sameOperator(match) && match.y.width === match.z.width && (match.y.kind === 'value' || match.z.kind === 'value'),
  ),
  rule(`(select c (${SHARED}! y x) (${SHARED}! z x))`, '(op (select c y z) x)', sameOperator),

  rule(`(add|sub|mul|and|or|xor|shl|lshr|ashr (select! c A B) C)`, '(select c (op A C) (op B C))'),
  rule('(zext|sext|trunc (select! c A B))', '(select c (op A) (op B))'),
  rule(`(${COMPARISON} (select c A B) C)`, '(select c (op A C) (op B C))'),
  rule(`(${COMPARISON} C (select c A B))`, '(select c (op C A) (op C B))'),
  // A second comparison with a constant is smaller than a multiplexer of words.
  rule(`(${COMPARISON} (select! c x y) C)`, '(select c (op x C) (op y C))'),
  rule(`(${COMPARISON} C (select! c x y))`, '(select c (op C x) (op C y))'),
];
