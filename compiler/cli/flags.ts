/** The flags of the commands, and how they become the compiler's options. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CompileOptions, SourceOptions } from '../driver/options.js';
import type { MacroFlag } from '../frontend/preprocessor/token.js';
import type { RunOptions, SimulateOptions } from '../sim/index.js';
import type { MapOptions } from '../sim/map.js';
import type { BenchOptions } from '../sim/simulate.js';
import {
  DEFAULT_GOALS,
  type Goals,
  INTERFACE_KINDS,
  type InterfaceKind,
  OPTIMIZATION_LEVELS,
  TARGETS,
} from '../support/goals.js';

export const DEFAULT_OUTPUT_FOLDER = 'build';

interface SourceFlags {
  readonly top: string;
  readonly I?: readonly string[];
  /** Both -D and -U, in the order given. */
  readonly D?: readonly MacroFlag[];
  readonly stackDepth?: number;
}

export interface CompileFlags extends SourceFlags, Omit<Goals, 'optimization'> {
  readonly O: Goals['optimization'];
  readonly interface: InterfaceKind;
  readonly export?: readonly string[];
  readonly validate: boolean;
  readonly validateRtl?: true;
  readonly dumpAfter?: readonly string[];
  readonly dumpProofs?: boolean;
  readonly output?: string;
  readonly dependencies?: true;
}

export interface RunFlags
  extends
    SourceFlags,
    Pick<CompileFlags, 'dumpAfter' | 'output'>,
    Pick<RunOptions, 'vectors' | 'testbench' | 'maxSteps' | 'trace' | 'traceOnly'> {
  readonly arg?: RunOptions['args'];
}

export interface SimFlags
  extends
    CompileFlags,
    RunFlags,
    Pick<BenchOptions, 'simulator' | 'vcd' | 'maxCycles' | 'waitStates' | 'seed'>,
    Pick<SimulateOptions, 'verilog' | 'profile'> {}

export interface MapFlags extends CompileFlags, RunFlags, Pick<MapOptions, 'vcd' | 'exact' | 'only' | 'candidates'> {
  readonly gtkwave?: string;
}

export interface CheckFlags extends Partial<SourceFlags>, Pick<CompileFlags, 'output'> {
  readonly assume?: string;
  readonly relation?: true;
  readonly exportSmt?: string;
  readonly counterexample?: string;
}

export interface QuotientFlags extends SourceFlags, Pick<CompileFlags, 'output'> {}

/** Respells what gcc accepts and Commander does not. */
export function normaliseArguments(args: readonly string[]): string[] {
  const respellings = new Map([
    ['-MD', '--dependencies'],
    ['-MMD', '--dependencies'],
  ]);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, index) => (index < end && respellings.get(arg)) || arg);
}

export function jsonFlag(): Option {
  return new Option('--json', 'print one JSON object, and nothing else, on standard output');
}

export function addCompileFlags(command: Command, defaultFolder = 'none is written'): Command {
  addFlags(command, 'Reading the C:', sourceFlags(command));
  addFlags(command, 'Hardware:', hardwareFlags());
  return addFlags(command, 'Output:', [...outputFlags(defaultFolder), jsonFlag()]);
}

export function addSimFlags(command: Command): Command {
  addFlags(addCompileFlags(command), 'Calling the top function:', stimulusFlags());
  return addFlags(command, 'Simulation:', [
    new Option('--simulator <name>', 'auto takes the one that should finish first')
      .choices(['auto', 'icarus', 'verilator'])
      .default('auto'),
    new Option('--vcd <file>', 'write the waves'),
    ...traceFlags('the Verilog'),
    new Option('--profile', 'count the cycles of each source line, and write the report'),
    new Option('--verilog <file.v>', 'simulate this edited TOP.v in place of the compiled one').argParser(nonEmpty),
    new Option('--max-cycles <n>', 'give up on a call after so many (default: 100,000,000)').argParser(integerFrom(1)),
    new Option('--wait-states <n>', 'outside memory waits at random, up to so many cycles').argParser(integerFrom(0)),
    new Option('--seed <n>', 'for those waits (default: 1)').argParser(integerFrom(0)),
  ]);
}

/** `run` makes no hardware, but takes those flags too, so that one list of flags serves every command. */
export function addRunFlags(command: Command): Command {
  addFlags(command, 'Reading the C:', sourceFlags(command));
  addFlags(command, 'Calling the top function:', stimulusFlags());
  for (const flag of hardwareFlags()) command.addOption(flag.hideHelp());
  const folder = new Option('-o, --output <dir>', `the folder for IR dumps (default: ${DEFAULT_OUTPUT_FOLDER})`);
  return addFlags(command, 'Output:', [...traceFlags('the C'), dumpFlag(), folder.argParser(nonEmpty), jsonFlag()]);
}

/** Like `run`, it ignores the flags for hardware. A dump names its own top function, so `--top` has no default here. */
export function addCheckFlags(command: Command): Command {
  const top = new Option('--top <name>', 'the function to compare, or several with commas (default: main)');
  const assume = new Option(
    '--assume <expr>',
    'a guess at how the private states relate, such as "before.n == after.n % 4"',
  );
  addFlags(command, 'Reading the C:', [
    top,
    assume.argParser(nonEmpty),
    ...sourceFlags(command).filter(({ long }) => long !== top.long),
  ]);
  for (const flag of hardwareFlags()) command.addOption(flag.hideHelp());
  return addFlags(command, 'Output:', [
    new Option('--relation', 'print the bisimulation relation behind a proof'),
    new Option('--export-smt <file>', "write a proof's obligations as SMT-LIB").argParser(nonEmpty),
    new Option(
      '--counterexample <file>',
      'the vector file of a difference (default: DIR/counterexample.json)',
    ).argParser(nonEmpty),
    new Option('-o, --output <dir>', `the folder for that (default: ${DEFAULT_OUTPUT_FOLDER})`).argParser(nonEmpty),
    jsonFlag(),
  ]);
}

export function addQuotientFlags(command: Command): Command {
  addFlags(command, 'Reading the C:', sourceFlags(command));
  const folder = `the folder for the quotient and the drawings (default: ${DEFAULT_OUTPUT_FOLDER})`;
  return addFlags(command, 'Output:', [new Option('-o, --output <dir>', folder).argParser(nonEmpty), jsonFlag()]);
}

export function addDiffFlags(command: Command): Command {
  return addFlags(command, 'Options:', [
    new Option('--mapping <file.json>', 'pairs names and ranges of bits that differ').argParser(nonEmpty),
    new Option('--window <n>', 'how far an access may be out of order (default: 0)').argParser(integerFrom(0)),
    new Option('--only <names>', 'compare these variables alone').argParser(appendNames),
    new Option('--strict', 'excuse nothing that optimised hardware may reorder, add or leave out'),
    new Option('--context <n>', 'show so many accesses before the first difference (default: 5)').argParser(
      integerFrom(0),
    ),
    jsonFlag(),
  ]);
}

export function addMapFlags(command: Command): Command {
  addFlags(command, 'Mapping:', [
    new Option('--vcd <file>', 'the waves of RTL that does what the C does').argParser(nonEmpty),
    new Option('--exact', "the RTL is hwcc's own: compile it again, and ask the binder"),
    new Option('--only <names>', 'map these variables alone').argParser(appendNames),
    new Option('--candidates <n>', 'list so many for each variable').argParser(integerFrom(1)),
  ]);
  addFlags(command, 'Reading the C:', sourceFlags(command));
  addFlags(command, 'Calling the top function:', stimulusFlags());
  addFlags(command, 'Hardware, for --exact:', hardwareFlags());
  return addFlags(command, 'Output:', [
    new Option('--gtkwave <file.gtkw>', 'write a save file that shows the signals under their C names').argParser(
      nonEmpty,
    ),
    jsonFlag(),
  ]);
}

export function addFlags(command: Command, heading: string, flags: readonly Option[]): Command {
  for (const flag of flags) command.addOption(flag.helpGroup(heading));
  return command;
}

function sourceFlags(command: Command): Option[] {
  const withMacro = (kind: MacroFlag['kind'], text: string): MacroFlag[] => [
    ...(command.opts<SourceFlags>().D ?? []),
    { kind, text },
  ];
  return [
    new Option('--top <name>', 'the function that becomes the design').default('main'),
    new Option('-I <dir>', 'search this folder for headers').argParser(append),
    new Option('-D <name[=value]>', 'define a macro').argParser((text) => withMacro('define', text)),
    new Option('-U <name>', 'undefine a macro').argParser((text) => {
      command.setOptionValue('D', withMacro('undefine', text));
      return text;
    }),
    new Option('--stack-depth <n>', 'how deep recursion may go (default: 256)').argParser(integerFrom(1)),
  ];
}

function hardwareFlags(): Option[] {
  return [
    new Option('-O <level>', '-O3 favours speed and -Os area')
      .choices(OPTIMIZATION_LEVELS)
      .default(DEFAULT_GOALS.optimization),
    new Option('--clock-period <ns>', 'in nanoseconds').argParser(parsePeriod).default(DEFAULT_GOALS.clockPeriod),
    new Option('--target <family>', 'whose delays to plan for').choices(TARGETS).default(DEFAULT_GOALS.target),
    new Option('--interface <kind>', 'the ports of the top module').choices(INTERFACE_KINDS).default('minimal'),
    new Option('--export <name>', 'let the host reach this global').argParser(append),
    new Option('--no-validate', 'skip the proofs'),
    new Option('--validate-rtl', 'also prove the Verilog itself, as Yosys reads it'),
  ];
}

function dumpFlag(): Option {
  return new Option('--dump-after <pass|all>', 'write the IR after a pass into the output folder').argParser(append);
}

function outputFlags(defaultFolder: string): Option[] {
  const dependencies = new Option('--dependencies', 'also write TOP.d, for Make and Ninja');
  dependencies.flags = '-MD, --dependencies';
  return [
    new Option('-o, --output <dir>', `the folder for TOP.v and the reports (default: ${defaultFolder})`).argParser(
      nonEmpty,
    ),
    dumpFlag(),
    new Option('--dump-proofs', 'write the obligations of each proof, as SMT-LIB, into the output folder'),
    dependencies,
  ];
}

function stimulusFlags(): Option[] {
  return [
    new Option('--arg <name=value>', 'a number, or a JSON array for a pointer').argParser(addArgument),
    new Option('--vectors <file.json>', 'a list of calls'),
    new Option('--testbench <file.c>', 'C whose main calls the top function'),
    new Option('--max-steps <n>', 'give up on the C after so many basic blocks').argParser(integerFrom(1)),
  ];
}

function traceFlags(of: string): Option[] {
  return [
    new Option('--trace <file>', `write the accesses of ${of}, for 'hwcc diff'`).argParser(nonEmpty),
    new Option('--trace-only <names>', 'trace these variables, memories and ports (default: all but locals)').argParser(
      appendNames,
    ),
  ];
}

function appendNames(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(',').map((name) => nonEmpty(name.trim()))];
}

export function append(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function nonEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must not be empty.');
  return text;
}

function addArgument(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`'${name}' already has a value.`);
  return { ...earlier, [name]: value };
}

export function integerFrom(least: number): (text: string) => number {
  return (text) => {
    const value = /^\d/.test(text) ? Number(text.replace(/[,_](?=\d{3})/g, '')) : NaN;
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

function parsePeriod(text: string): number {
  const value = Number(text.replace(/ns$/, ''));
  if (Number.isFinite(value) && value > 0) return value;
  throw new InvalidArgumentError('It must be a number of nanoseconds above 0.');
}

export function sourceOptions({ top, I, D, stackDepth }: Partial<SourceFlags>): SourceOptions {
  return { top, includeDirectories: I, macros: D, stackDepth };
}

export function compileOptions(flags: CompileFlags): CompileOptions & Goals {
  const { O, clockPeriod, target, validate, validateRtl, dumpAfter, dumpProofs } = flags;
  return {
    ...sourceOptions(flags),
    interface: flags.interface,
    exports: flags.export,
    optimization: O,
    clockPeriod,
    target,
    validate,
    validateRtl,
    dumpAfter,
    dumpProofs,
  };
}

export function runOptions(flags: RunFlags): RunOptions {
  const { arg, vectors, testbench, maxSteps } = flags;
  return { ...sourceOptions(flags), args: arg, vectors, testbench, maxSteps };
}
