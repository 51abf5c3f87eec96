/** The design after each step, kept so that a wrong result can be pinned to the step that brought it. */
import type { System } from '../fsmd/fsmd.js';
import { viewProgram } from '../fsmd/view.js';
import type { Program } from '../ir/program.js';
import { printProgram } from '../ir/text/printer.js';

export interface Stage {
  readonly pass: string;
  /** Absent for a step on the whole design. */
  readonly function?: string;
  /** Absent from the schedule on. */
  readonly program?: Program;
  readonly system: () => System;
}

export interface Dump {
  readonly fileName: string;
  readonly text: string;
}

export class History {
  readonly stages: Stage[] = [];
  readonly dumps: Dump[] = [];

  constructor(private readonly dumpAfter: readonly string[] = []) {}

  recordProgram(pass: string, program: Program, name?: string): void {
    this.stages.push({ pass, function: name, program, system: () => viewProgram(program) });
    this.dump(pass, program, name);
  }

  recordSystem(pass: string, system: System): void {
    this.stages.push({ pass, system: () => system });
  }

  /** Prints the program, if the user asked to see it after this pass. */
  dump(pass: string, program: Program, name?: string): void {
    if (!this.dumpAfter.includes(pass) && !this.dumpAfter.includes('all')) return;
    const parts = [String(this.dumps.length).padStart(3, '0'), pass, ...(name ? [name] : [])];
    this.dumps.push({ fileName: `${program.top}.${parts.join('-')}.ir`, text: printProgram(program) });
  }
}
