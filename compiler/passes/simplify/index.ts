/**
 * Algebraic simplification by the tables of rules in this folder, to a fixed point. Every operation that a rule
 * emits goes through the rules before it is kept, so one sweep in dominator order does nearly everything.
 *
 *     %c = slt %i, %n
 *     %t = zext %c
 *     %d = ne %t, 0           ⟹        %c = slt %i, %n
 *     branch %d → …                    branch %c → …
 */
import { evidentBits, type KnownBits, resultBits } from '../../analysis/known-bits.js';
import { useCountsOf } from '../../analysis/uses.js';
import { Emitter, fold } from '../../ir/emitter.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Compute, type Instruction, mapOperands } from '../../ir/instruction.js';
import { constant, isConstant, type Operand, type Value } from '../../ir/operand.js';
import { type Operator, OPERATORS } from '../../ir/operators.js';
import type { Block, Program, SsaFunction, Terminator } from '../../ir/program.js';
import { mapBlocks, mapTerminatorOperands, namesFor, resolve, updated } from '../../ir/traverse.js';
import { lookup } from '../../support/collections.js';
import { foldRead } from '../constant-reads.js';
import type { FunctionPass } from '../pass.js';
import { withoutDeadCode } from '../remove-dead-code.js';
import { replaceValues } from '../replace-values.js';
import { ARITHMETIC_RULES, REASSOCIATION_RULES } from './arithmetic.js';
import { COMPARISON_RULES } from './comparisons.js';
import { LOGIC_RULES } from './logic.js';
import { LOWERING_RULES } from './lowering.js';
import { applyRule, type Context, type Operation } from './rule.js';
import { RuleSet } from './rule-set.js';
import { SELECT_RULES } from './selects.js';
import { SHIFT_RULES } from './shifts.js';

export const simplify: FunctionPass = {
  scope: 'function',
  name: 'simplify',
  run: (fn, program) => ({ fn: simplified(fn, program) }),
};

export const RULES = [
  ...ARITHMETIC_RULES,
  ...REASSOCIATION_RULES,
  ...LOGIC_RULES,
  ...SHIFT_RULES,
  ...COMPARISON_RULES,
  ...SELECT_RULES,
];

const RULE_SETS = {
  canonical: new RuleSet(RULES),
  // Once sums have been balanced for time, their canonical order would only slow them again.
  lowering: new RuleSet([...RULES.filter((rule) => !REASSOCIATION_RULES.includes(rule)), ...LOWERING_RULES]),
};

/** A sweep can leave work only by lowering a count of uses; and a rewrite this deep is in a long chain, and can wait. */
const MOST_SWEEPS = 8;
const MOST_NESTED_REWRITES = 40;

export function simplified(
  fn: SsaFunction,
  program: Program,
  rules: keyof typeof RULE_SETS = 'canonical',
): SsaFunction {
  const { settled } = RULE_SETS[rules];
  let current = fn;
  for (let sweep = 0; sweep < MOST_SWEEPS && !settled.has(current); sweep++) {
    const next = new Simplifier(current, program, RULE_SETS[rules]).sweep();
    if (next === current) settled.add(current);
    else current = withoutDeadCode(next);
  }
  return current;
}

class Simplifier extends Emitter implements Context {
  private readonly computes = new Map<string, Compute>();
  private readonly bits = new Map<string, KnownBits>();
  private readonly replacements = new Map<string, Operand>();
  private readonly uses: Map<string, number>;
  private nesting = 0;

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
    private readonly rules: RuleSet,
  ) {
    super(namesFor(fn));
    this.uses = new Map(useCountsOf(fn));
  }

  sweep(): SsaFunction {
    const blocks = new Map(flowGraphOf(this.fn).blocks.map((block) => [block.name, this.visitBlock(block)]));
    const rewritten = mapBlocks(this.fn, ({ name }) => lookup(blocks, name));
    return replaceValues(rewritten, this.replacements);
  }

  definitionOf(operand: Operand): Compute | undefined {
    return operand.kind === 'value' ? this.computes.get(operand.name) : undefined;
  }

  bitsOf(operand: Operand): KnownBits {
    return (operand.kind === 'value' && this.bits.get(operand.name)) || evidentBits(operand);
  }

  isUsedOnce(operand: Operand): boolean {
    return operand.kind === 'value' && (this.uses.get(operand.name) ?? 1) === 1;
  }

  override compute(operator: Operator, args: readonly Operand[], width: number): Operand {
    const operation = { operator, args: inOrder(operator, args) };
    const known = this.bitsOfResult(operation, width);
    const replacement = this.rewrite(operation, width, known);
    if (replacement) return replacement;
    const result = this.fresh(width);
    this.define({ kind: 'compute', ...operation, result, location: this.location }, known);
    return result;
  }

  private visitBlock(block: Block): Block {
    const current = (operand: Operand): Operand => resolve(operand, this.replacements);
    for (const instruction of block.instructions) {
      this.location = instruction.location;
      this.visit(mapOperands(instruction, current));
    }
    const terminator = this.withoutNegation(mapTerminatorOperands(block.terminator, current));
    const instructions = this.take();
    const same =
      instructions.length === block.instructions.length &&
      instructions.every((instruction, position) => instruction === block.instructions[position]);
    return updated(block, { instructions: same ? block.instructions : instructions, terminator });
  }

  private visit(instruction: Instruction): void {
    if (instruction.kind !== 'compute') {
      this.instructions.push(instruction);
      if (instruction.kind !== 'read') return;
      const word = foldRead(instruction, instruction.index, this.program);
      if (word) this.replace(instruction.result, word);
      return;
    }
    const compute = updated(instruction, { args: inOrder(instruction.operator, instruction.args) });
    const known = this.bitsOfResult(compute, compute.result.width);
    const replacement = this.rewrite(compute, compute.result.width, known);
    const last = this.instructions.at(-1);
    if (!replacement) this.define(compute, known);
    else if (last?.kind === 'compute' && last.result === replacement && !this.uses.has(last.result.name)) {
      // The value means what it did, so it keeps its name.
      this.instructions.pop();
      this.define({ ...last, result: compute.result }, this.bitsOf(replacement));
    } else {
      this.instructions.push(compute);
      this.replace(compute.result, replacement);
    }
  }

  private replace(old: Value, replacement: Operand): void {
    this.replacements.set(old.name, replacement);
    if (replacement.kind !== 'value') return;
    const inherited = (this.uses.get(old.name) ?? 1) - 1;
    this.uses.set(replacement.name, (this.uses.get(replacement.name) ?? 1) + Math.max(0, inherited));
  }

  private define(compute: Compute, known: KnownBits): void {
    this.instructions.push(compute);
    this.computes.set(compute.result.name, compute);
    this.bits.set(compute.result.name, known);
  }

  private bitsOfResult(operation: Operation, width: number): KnownBits {
    return resultBits(operation, width, (operand) => this.bitsOf(operand));
  }

  private rewrite(operation: Operation, width: number, known: KnownBits): Operand | undefined {
    let replacement: Operand | undefined = fold(operation.operator, operation.args, width);
    if (known.set === known.possible) replacement ??= constant(known.set, width);
    if (this.nesting === MOST_NESTED_REWRITES) return replacement;
    this.nesting++;
    for (const rule of this.rules.candidatesFor(operation, this))
      replacement ??= applyRule(rule, operation, width, this);
    this.nesting--;
    return replacement;
  }

  /** A two-way branch on `not c` swaps its edges instead. */
  private withoutNegation(terminator: Terminator): Terminator {
    if (terminator.kind !== 'branch' || terminator.cases.length !== 1) return terminator;
    const [{ condition, edge }] = terminator.cases;
    const negation = this.definitionOf(condition);
    if (negation?.operator !== 'xor' || !isConstant(negation.args[1], 1n)) return terminator;
    return { ...terminator, cases: [{ condition: negation.args[0], edge: terminator.otherwise }], otherwise: edge };
  }
}

/** A commutative operator has its constant on the right. */
function inOrder(operator: Operator, args: readonly Operand[]): readonly Operand[] {
  const swaps = OPERATORS[operator].commutative && args[0].kind === 'constant' && args[1].kind !== 'constant';
  return swaps ? args.toReversed() : args;
}
