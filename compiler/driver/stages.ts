/** The design after each step, kept so that a wrong result can be pinned to the step that brought it. */
import type { System } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import type { Rearrangement } from '../fsmd/layout.js';
import { printSystem } from '../fsmd/text/printer.js';
import { viewProgram } from '../fsmd/view.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { printProgram } from '../ir/text/printer.js';
import { memoize } from '../support/collections.js';

export interface Stage {
  readonly pass: string;
  /** Absent for a step on the whole design. */
  readonly function?: string;
  /** Absent from the schedule on. */
  readonly program?: Program;
  readonly system: () => System;
  readonly hints?: Hints;
  /** For a step that gave objects new layouts. */
  readonly certificate?: Rearrangement;
}

export interface Dump {
  readonly fileName: string;
  readonly text: string;
}

/**
 * Analyses are cached on a program and its functions for as long as those live. A copy carries none, so that the
 * history does not keep every analysis of every step.
 */
export const withoutCaches = memoize((program: Program): Program => ({
  ...program,
  functions: program.functions.map(copyOf),
}));

const copyOf = memoize((fn: SsaFunction): SsaFunction => ({ ...fn, blocks: [...fn.blocks] }));

export class History {
  readonly stages: Stage[] = [];
  readonly dumps: Dump[] = [];

  constructor(private readonly dumpAfter: readonly string[] = []) {}

  recordProgram(pass: string, program: Program, name?: string, evidence?: Pick<Stage, 'hints' | 'certificate'>): void {
    const kept = withoutCaches(program);
    this.stages.push({ pass, function: name, program: kept, system: () => viewProgram(kept), ...evidence });
    this.dump(pass, program, name);
  }

  recordSystem(pass: string, system: System): void {
    this.stages.push({ pass, system: () => system });
    if (this.isAskedFor(pass))
      this.dumps.push({ fileName: `${this.stemFor(system.top, pass)}.txt`, text: printSystem(system) });
  }

  /** Prints the program, if the user asked to see it after this pass. */
  dump(pass: string, program: Program, name?: string): void {
    if (this.isAskedFor(pass))
      this.dumps.push({ fileName: `${this.stemFor(program.top, pass, name)}.ir`, text: printProgram(program) });
  }

  dumpProof(top: string, pass: string, name: string, obligations: string): void {
    this.dumps.push({ fileName: `${this.stemFor(top, pass, name)}.smt2`, text: obligations });
  }

  private isAskedFor(pass: string): boolean {
    return this.dumpAfter.includes(pass) || this.dumpAfter.includes('all');
  }

  private stemFor(top: string, pass: string, name?: string): string {
    return `${top}.${[String(this.dumps.length).padStart(3, '0'), pass, ...(name ? [name] : [])].join('-')}`;
  }
}
