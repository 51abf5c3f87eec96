/**
 * The notation of the rules. A pattern is an S-expression over the operators:
 *
 *     x, y, z, c, d     any operand; the same letter twice is the same operand
 *     A, B, C           any constant
 *     0, -1             that constant, at whatever width it stands
 *     (add! x y)        an operation whose result has no other use, so that the rewrite makes it go away
 *     (and|or x y)      either operator; the replacement calls the first such choice `op` and the second `op2`
 *     (not x)           (xor x -1)
 *
 * Commutative operators match in both orders. In a replacement, operations on constants fold, and a cast cuts or
 * extends as the widths require.
 */
import type { KnownBits } from '../../analysis/known-bits.js';
import type { Emitter } from '../../ir/emitter.js';
import type { Compute } from '../../ir/instruction.js';
import { type Constant, constant, isConstant, type Operand, sameOperand } from '../../ir/operand.js';
import { isOperator, type Operator, OPERATORS } from '../../ir/operators.js';

/** Emits the replacement, and answers questions about the operands. */
export interface Context extends Emitter {
  definitionOf(operand: Operand): Compute | undefined;
  bitsOf(operand: Operand): KnownBits;
  isUsedOnce(operand: Operand): boolean;
}

/** What the letters of a pattern stand for, and the width of the result. Letters that it lacks are absent. */
export interface Match
  extends Readonly<Record<'x' | 'y' | 'z' | 'c' | 'd', Operand>>, Readonly<Record<'A' | 'B' | 'C', Constant>> {
  readonly op: Operator;
  readonly op2: Operator;
  readonly width: number;
}

export type Operation = Pick<Compute, 'operator' | 'args'>;
type Rewrite = (match: Match, context: Context) => Operand | undefined;

export interface Rule {
  readonly text: string;
  readonly pattern: Application;
  /** Emits nothing where it gives nothing. */
  readonly rewrite: Rewrite;
}

export type Pattern =
  Application | { kind: 'letter'; name: string; isConstant: boolean } | { kind: 'number'; value: bigint };

interface Application {
  readonly kind: 'apply';
  readonly operators: readonly Operator[];
  /** The name that the operator goes by, where there is a choice. */
  readonly choice?: 'op' | 'op2';
  readonly once: boolean;
  readonly args: readonly Pattern[];
}

export function rule(from: string, to: string | Rewrite, when?: (match: Match, context: Context) => boolean): Rule {
  const pattern = parse(from);
  if (pattern.kind !== 'apply') throw new Error(`the rule ${from} matches no operation`);
  const replacement = typeof to === 'string' ? parse(to) : to;
  const rewrite: Rewrite = (match, context) => {
    if (when && !when(match, context)) return undefined;
    return typeof replacement === 'function'
      ? replacement(match, context)
      : build(replacement, match.width, match, context);
  };
  return { text: from, pattern, rewrite };
}

function parse(text: string): Pattern {
  const tokens = (text.match(/[()]|[^\s()]+/g) ?? []).toReversed();
  const choices: ('op' | 'op2')[] = ['op2', 'op'];
  const next = (): Pattern => {
    const token = tokens.pop();
    if (token === undefined) throw new Error(`the pattern ${text} ends too soon`);
    if (token !== '(')
      return /\d/.test(token)
        ? { kind: 'number', value: BigInt(token) }
        : { kind: 'letter', name: token, isConstant: /[A-Z]/.test(token) };
    const head = tokens.pop() ?? '';
    const name = head.replace('!', '');
    const choice = name === 'op' || name === 'op2' ? name : name.includes('|') ? choices.pop() : undefined;
    const args: Pattern[] = [];
    while (tokens.at(-1) !== ')') args.push(next());
    tokens.pop();
    if (name === 'not') args.push({ kind: 'number', value: -1n });
    const operators = (name === 'not' ? 'xor' : name).split('|').filter(isOperator);
    return { kind: 'apply', operators, choice, once: head.endsWith('!'), args };
  };
  return next();
}

type Bindings = Record<string, Operand | Operator | number | undefined>;

/** Tries each way in which the rule's pattern fits, until one gives a replacement. */
export function applyRule(
  { pattern, rewrite }: Rule,
  operation: Operation,
  width: number,
  context: Context,
): Operand | undefined {
  const bound: Bindings = { width };
  type Rest = () => Operand | undefined;

  const fitOperation = (part: Application, { operator, args }: Operation, rest: Rest): Operand | undefined => {
    if (!part.operators.includes(operator)) return undefined;
    if (part.choice) bound[part.choice] = operator;
    const fitFrom = (position: number, operands: readonly Operand[]): Operand | undefined =>
      position === operands.length
        ? rest()
        : fitOperand(part.args[position], operands[position], () => fitFrom(position + 1, operands));
    return fitFrom(0, args) ?? (OPERATORS[operator].commutative ? fitFrom(0, [args[1], args[0]]) : undefined);
  };

  const fitOperand = (part: Pattern, operand: Operand, rest: Rest): Operand | undefined => {
    if (part.kind === 'number') return isConstant(operand, part.value) ? rest() : undefined;
    if (part.kind === 'apply') {
      const definition = context.definitionOf(operand);
      return definition && (!part.once || context.isUsedOnce(operand))
        ? fitOperation(part, definition, rest)
        : undefined;
    }
    const earlier = bound[part.name];
    if (typeof earlier === 'object') return sameOperand(earlier, operand) ? rest() : undefined;
    if (part.isConstant && operand.kind !== 'constant') return undefined;
    bound[part.name] = operand;
    const result = rest();
    bound[part.name] = undefined;
    return result;
  };

  return fitOperation(pattern, operation, () => rewrite(bound as Bindings & Match, context));
}

function operandOf(name: string, match: Match): Operand {
  return match[name as 'x'];
}

/** The width that a replacement has by itself; numbers and casts take theirs from where they stand. */
function widthOf(pattern: Pattern, match: Match): number | undefined {
  if (pattern.kind !== 'apply') return pattern.kind === 'letter' ? operandOf(pattern.name, match).width : undefined;
  const { shape } = OPERATORS[pattern.choice ? match[pattern.choice] : pattern.operators[0]];
  if (shape === 'comparison') return 1;
  if (shape === 'widen' || shape === 'narrow') return undefined;
  const [first, second] = pattern.args.slice(shape === 'select' ? 1 : 0);
  return widthOf(first, match) ?? (shape === 'shift' ? undefined : widthOf(second, match));
}

function build(pattern: Pattern, width: number, match: Match, context: Context): Operand {
  if (pattern.kind === 'number') return constant(pattern.value, width);
  if (pattern.kind === 'letter') return operandOf(pattern.name, match);
  const operator = pattern.choice ? match[pattern.choice] : pattern.operators[0];
  const { shape } = OPERATORS[operator];
  const [first, second] = pattern.args;
  if (shape === 'widen' || shape === 'narrow') {
    const source = build(first, widthOf(first, match) ?? width, match, context);
    return context.resize(source, width, operator === 'sext' ? 'sext' : 'zext');
  }
  const common = shape === 'comparison' ? (widthOf(first, match) ?? widthOf(second, match) ?? 1) : width;
  const widthAt = (position: number): number => {
    if (shape === 'select' && position === 0) return 1;
    return shape === 'shift' && position === 1 ? (widthOf(second, match) ?? common) : common;
  };
  const args = pattern.args.map((arg, position) => build(arg, widthAt(position), match, context));
  return context.compute(operator, args, width);
}
