/**
 * How long operations take, roughly: enough to choose between two forms of the same code. The scheduler has the
 * measured figures, and decides the real cycles.
 */
import { isFloatOperator } from '../ir/float-operators.js';
import type { Compute } from '../ir/instruction.js';

/** In nanoseconds, with routing. */
export function roughDelay({ operator, args }: Pick<Compute, 'operator' | 'args'>): number {
  const { width } = args[0];
  const byConstant = args.at(1)?.kind === 'constant';
  if (isFloatOperator(operator)) return operator === 'fdiv' || operator === 'fsqrt' ? 5 * width : width;
  switch (operator) {
    case 'copy':
    case 'inttoptr':
    case 'zext':
    case 'sext':
    case 'trunc':
      return 0;
    case 'shl':
    case 'lshr':
    case 'ashr':
      return byConstant ? 0 : 2.5;
    case 'and':
    case 'or':
    case 'xor':
      return byConstant ? 0 : width === 1 ? 0.2 : 0.5;
    case 'select':
      return 0.6;
    case 'eq':
    case 'ne':
      return 1.2;
    case 'add':
    case 'sub':
    case 'ptradd':
    case 'ult':
    case 'ule':
    case 'slt':
    case 'sle':
      return 1 + width / 32;
    case 'mul':
      return byConstant ? 4 : width / 4;
    case 'udiv':
    case 'urem':
    case 'sdiv':
    case 'srem':
      return byConstant ? width / 2 : 4 * width;
  }
}

/** Whether the operation keeps its unit to itself until it is done. */
export function isIterative({ operator, args }: Compute): boolean {
  if (operator === 'fdiv' || operator === 'fsqrt') return true;
  return ['udiv', 'urem', 'sdiv', 'srem'].includes(operator) && args[1].kind !== 'constant';
}
