/** The part of a module that is no hardware: what it prints, and why it trapped. */
import type { Module } from '../bind/netlist.js';
import { TRAP_REASONS } from '../ir/program.js';
import type { Controller } from './controller.js';
import { literal, placeOf } from './expressions.js';
import { needsPrinter, printStatements } from './prints.js';
import type { Scope } from './scope.js';

export interface SimulationOnly {
  readonly prints: readonly {
    readonly condition: string;
    readonly statements: readonly string[];
    readonly comment: string;
  }[];
  readonly printer?: { readonly module: string; readonly name: string };
  /** The names of two registers, and what each state that traps puts into them. */
  readonly trap?: TrapValues & { readonly causes: readonly (TrapValues & { readonly condition: string })[] };
}

interface TrapValues {
  readonly reason: string;
  readonly code: string;
}

export function simulationOnlyOf(module: Module, scope: Scope, controller: Controller): SimulationOnly {
  const [printer, reason, code] = ['printer', 'trap_reason', 'trap_code'].map((wish) => scope.identifiers.fresh(wish));
  const prints = module.prints.map(({ state, print }) => ({
    condition: controller.strobe([{ value: print.predicate, moments: [{ state }] }], 'ending'),
    statements: printStatements(print, printer, scope),
    comment: placeOf(print.location),
  }));
  const causes = module.states.flatMap(({ name: state, next }) =>
    next.kind === 'trap'
      ? {
          condition: controller.ending({ state }),
          reason: literal(TRAP_REASONS.indexOf(next.reason), 3),
          code: scope.text(next.code),
        }
      : [],
  );
  const converts = module.prints.some(({ print }) => needsPrinter(print));
  return {
    prints,
    printer: converts ? { module: scope.libraryModule('printer'), name: printer } : undefined,
    trap: causes.length > 0 ? { reason, code, causes } : undefined,
  };
}
