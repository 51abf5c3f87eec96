/**
 * The proof of pointer resolution. It shares no code with the analysis or the rewrite, and trusts neither:
 *
 * 1. the claimed provenances hold in every run of the old program (closure.ts);
 * 2. windows are disjoint, and the initialisers hold the right addresses (layout.ts);
 * 3. the new functions are the old with addresses for symbols, direct calls for those through pointers, and targets
 *    that cover the claims (copies.ts).
 *
 * So an access that lands in an object whose address it was computed from lands there in the new program too.
 */
import type { Instruction } from '../../ir/instruction.js';
import { OUTSIDE } from '../../ir/memory-object.js';
import { constant, type Operand } from '../../ir/operand.js';
import type { Program } from '../../ir/program.js';
import { verifyProgram } from '../../ir/verifier.js';
import { byName } from '../../support/collections.js';
import { demand, demandSame, faultOf } from '../certificate-fault.js';
import type { CallContext, ResolutionCertificate } from '../../ir/provenance.js';
import { Claims } from './closure.js';
import { checkCopies } from './copies.js';
import { checkLayout } from './layout.js';

/** The first fault in the step from `before` to `after`, or nothing if it is right. */
export function checkResolution(
  before: Program,
  after: Program,
  { pointsTo, functionAddresses }: ResolutionCertificate,
): string | undefined {
  return faultOf(() => {
    // The verifier sees to it that new names capture no old ones, and that no access is wider than a word.
    verifyProgram(before);
    verifyProgram(after);
    demandSame(after, { ...before, functions: after.functions, objects: after.objects }, 'the interface changed');
    const claims = new Claims(before, pointsTo);
    claims.check();
    const addresses = checkLayout(before, after, functionAddresses);
    const objects = byName(before.objects);

    const operand = (old: Operand): Operand => {
      const address = old.kind === 'symbol' ? addresses.get(old.name) : undefined;
      return address === undefined ? old : constant(address, old.width);
    };
    const instruction = (old: Instruction, actual: Instruction, context: CallContext): Instruction => {
      if (old.kind === 'compute' && old.operator === 'ptradd') return { ...old, operator: 'add' };
      if (old.kind === 'compute' && old.operator === 'inttoptr') return { ...old, operator: 'copy' };
      if ((old.kind !== 'load' && old.kind !== 'store') || actual.kind !== old.kind) return old;
      const targets = new Set(actual.targets);
      for (const origin of claims.of(old.address, context).origins.keys()) {
        const object = objects.get(origin);
        // To touch a function, or to write a constant, is undefined.
        const reachable = object ? old.kind === 'load' || !object.readOnly : origin === OUTSIDE;
        demand(!reachable || targets.has(origin), `a ${old.kind} in @${context.function} lacks the target ${origin}`);
      }
      return { ...old, targets: actual.targets };
    };
    const checked = checkCopies(before, after, pointsTo.top, claims, { operand, instruction });
    for (const { name } of after.functions) demand(checked.has(name), `@${name} is a copy of nothing that is called`);
  });
}
