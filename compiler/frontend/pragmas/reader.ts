/** Collects the pragmas of one function while it is lowered, and notes which loop each of its branches belongs to. */
import type { Block } from '../../ir/program.js';
import { formatLocation, type SourceLocation } from '../../support/diagnostics.js';
import type { Pragmas, SourceLoop, Subject } from '../../support/directives.js';
import { suggestName } from '../suggest.js';
import type { Pragma, Variable } from '../typing/tree.js';
import { DIRECTIVES } from './directives.js';
import { BadPragma, Settings } from './settings.js';

interface OpenFunction {
  readonly name: string;
  readonly parameters: readonly Variable[];
  /** Those lowered so far. */
  readonly blocks: readonly Block[];
  readonly symbolOf: (variable: Variable) => string;
}

export function strayPragma({ directive, location }: Pragma): Pragmas['faults'][number] {
  const message = `#pragma HLS ${directive} is ignored: it stands before neither a statement nor a function's definition`;
  return { message, location, advice: 'put it inside the body of the function or loop that it is meant for' };
}

export class PragmaReader {
  private loop?: SourceLoop;
  private blocksSeen = 0;

  constructor(
    private readonly pragmas: Pragmas,
    private readonly fn: OpenFunction,
  ) {}

  inLoop(location: SourceLocation, lower: () => void): void {
    const outer = this.loop;
    this.claimBranches();
    this.loop = { location, claims: [] };
    lower();
    this.claimBranches();
    this.loop = outer;
  }

  read(pragma: Pragma): void {
    const { pragmas, loop } = this;
    const { directive, location } = pragma;
    const reader = DIRECTIVES.get(directive);
    const settings = new Settings(pragma);
    try {
      if (!reader) throw new BadPragma('hwcc does not know it', suggestName(directive, [...DIRECTIVES.keys()]));
      const subject = (name: string): Subject => this.subjectOf(name, pragma.variable);
      reader(settings, { pragmas, location, loop, function: this.fn.name, subject });
      for (const option of settings.unread)
        pragmas.faults.push({ message: `the option '${option}' of #pragma HLS ${directive} is ignored`, location });
    } catch (error) {
      if (!(error instanceof BadPragma)) throw error;
      const message = `#pragma HLS ${directive} is ignored: ${error.message}`;
      pragmas.faults.push({ message, advice: error.advice, location });
    }
  }

  private subjectOf(name: string, variable: Variable | undefined): Subject {
    if (!variable) throw new BadPragma(`no variable '${name}' is declared before it`);
    const position = this.fn.parameters.indexOf(variable);
    if (position >= 0 && variable.type.kind === 'pointer') return { name, function: this.fn.name, position };
    if (variable.type.kind === 'array') return { name, object: this.fn.symbolOf(variable) };
    throw new BadPragma(`'${name}' is neither an array nor a parameter that points to one`);
  }

  private claimBranches(): void {
    for (const { terminator } of this.fn.blocks.slice(this.blocksSeen))
      if (this.loop && terminator.location) this.pragmas.loops.set(formatLocation(terminator.location), this.loop);
    this.blocksSeen = this.fn.blocks.length;
  }
}
