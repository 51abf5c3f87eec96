/**
 * The conditions under which the blocks and edges of a region run. Each is built relative to a dominator, so the
 * select at the end of an inner `if` depends on that `if` alone, and need not wait for the conditions around it.
 */
import type { Definitions } from '../../analysis/uses.js';
import type { Emitter } from '../../ir/emitter.js';
import { isConstant, type Operand, operandKey, TRUE } from '../../ir/operand.js';
import type { Branch } from '../../ir/program.js';
import { obtain } from '../../support/collections.js';
import type { Arc, Region } from './region.js';

export class Predicates {
  private readonly built = new Map<string, Operand>();

  constructor(
    private readonly region: Region,
    private readonly emitter: Emitter,
    private readonly definitions: Definitions,
  ) {}

  /** Whether the block runs, given that its dominator `given` does. */
  ofBlock(block: number, given = 0): Operand {
    if (this.region.alwaysFollows(given, block)) return TRUE;
    const parent = this.region.dominator[block];
    return obtain(this.built, `block ${block} ${given}`, () =>
      parent === given
        ? this.any(this.region.incoming[block].map((arc) => this.ofArc(arc, parent)))
        : this.emitter.both(this.ofBlock(parent, given), this.ofBlock(block, parent)),
    );
  }

  ofArc({ source, position }: Arc, given = 0): Operand {
    return obtain(this.built, `arc ${source} ${position} ${given}`, () =>
      this.emitter.both(this.ofBlock(source, given), this.ofCase(source, position)),
    );
  }

  /** The nearest block that dominates all of `blocks`. */
  commonDominator(blocks: readonly number[]): number {
    return blocks.reduce((a, b) => {
      while (a !== b) [a, b] = [Math.min(a, b), this.region.dominator[Math.max(a, b)]];
      return a;
    });
  }

  /** The disjunction, as a balanced tree. */
  any(conditions: readonly Operand[]): Operand {
    if (conditions.length === 1) return conditions[0];
    if (conditions.some((condition) => isConstant(condition, 1n))) return TRUE;
    const half = conditions.length >> 1;
    const [left, right] = [this.any(conditions.slice(0, half)), this.any(conditions.slice(half))];
    return obtain(this.built, `or ${operandKey(left)} ${operandKey(right)}`, () =>
      this.emitter.binary('or', left, right),
    );
  }

  /** Whether the block's branch takes its edge at `position`. */
  private ofCase(block: number, position: number): Operand {
    const { terminator } = this.region.blocks[block];
    if (terminator.kind !== 'branch' || terminator.cases.length === 0) return TRUE;
    const own = terminator.cases.at(position)?.condition;
    if (own && (position === 0 || this.isSwitch(terminator))) return own;
    return obtain(this.built, `case ${block} ${position}`, () => {
      const earlier = this.any(terminator.cases.slice(0, position).map(({ condition }) => condition));
      return this.emitter.both(this.emitter.not(earlier), own ?? TRUE);
    });
  }

  /** Whether the cases compare one value with different constants, and so exclude each other. */
  private isSwitch({ cases }: Branch): boolean {
    const subjects = new Set<string>();
    const labels = new Set<bigint>();
    for (const { condition } of cases) {
      const test = this.definitions(condition);
      if (test?.operator !== 'eq' || test.args[1].kind !== 'constant') return false;
      subjects.add(operandKey(test.args[0]));
      labels.add(test.args[1].value);
    }
    return subjects.size === 1 && labels.size === cases.length;
  }
}
