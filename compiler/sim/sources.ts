/** The C of a simulation, which is first run and then compiled. Where both want the same program, it is read once. */
import { type Compilation, compileDesign, compileProgram, startCompilation } from '../driver/compile.js';
import { type Context, createContext } from '../driver/context.js';
import type { CompileOptions, SourceOptions } from '../driver/options.js';
import { buildReference, readProgram, readReference } from '../driver/reference.js';
import type { Program } from '../ir/program.js';

export class Sources {
  private read?: { readonly lowered: Program; readonly context: Context };

  constructor(
    private readonly files: readonly string[],
    private readonly options: CompileOptions,
  ) {}

  /** `forRun` may differ from the compilation's options in the globals that are open, and may leave out the exports. */
  async reference(forRun: SourceOptions): Promise<Program> {
    const { exports = [], onLocalVariable } = this.options;
    // The run takes the hook for local variables for itself.
    if (onLocalVariable || (exports.length > 0 && !forRun.exports)) return readReference(this.files, forRun);
    const context = startCompilation({ ...this.options, ...forRun });
    this.read = { lowered: await readProgram(this.files, context), context };
    return buildReference(this.read.lowered, createContext({ ...forRun, validate: false }));
  }

  compile(openGlobals: readonly string[]): Promise<Compilation> {
    const { read } = this;
    return read && opensJust(openGlobals, read.lowered, read.context.options)
      ? compileProgram(read.lowered, read.context)
      : compileDesign(this.files, { ...this.options, openGlobals });
  }
}

/** A run opens whatever `--arg` names, and that may be a parameter. */
function opensJust(wanted: readonly string[], program: Program, { openGlobals = [] }: SourceOptions): boolean {
  const opened = [...program.objects, ...program.externals].filter(({ name }) => openGlobals.includes(name));
  return opened.length === wanted.length && opened.every(({ name }) => wanted.includes(name));
}
