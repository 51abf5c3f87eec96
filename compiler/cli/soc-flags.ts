/** The flags of `soc` and `load`, and how they become options. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type BoardName, BOARDS } from '../soc/boards.js';
import { type SimulationOptions, type SocOptions, WAYS_TO_WAIT } from '../soc/options.js';
import * as common from './flags.js';

export interface SocFlags
  extends common.CompileFlags, SimulationOptions, Pick<SocOptions, 'ram' | 'stack' | 'board' | 'pins' | 'compare'> {
  readonly hwcall?: readonly string[];
  readonly peripheral?: readonly string[];
  readonly gccFlag?: readonly string[];
  readonly wait: SocOptions['waiting'];
  readonly sim?: boolean;
}

export interface LoadFlags extends Pick<SimulationOptions, 'simulator' | 'maxCycles'> {
  readonly port?: string;
  readonly sim?: boolean;
}

export function addSocFlags(command: Command): Command {
  common.addCompileFlags(command, common.DEFAULT_OUTPUT_FOLDER);
  for (const option of command.options) {
    // The processor runs main, and the accelerators are on Wishbone.
    if (option.long === '--top') option.choices(['main']).hideHelp();
    if (option.long === '--interface') option.choices(['wishbone']).default('wishbone').hideHelp();
    if (option.long === '--export') option.description = 'keep this variable in the RAM, for later firmware';
    option.description = option.description.replace(/TOP\.v and the reports/, 'the system').replace('TOP.', 'soc.');
  }
  common.addFlags(command, 'The system:', [
    new Option('--hwcall <name>', 'treat this function as marked').argParser(common.append),
    new Option('--ram <size>', 'in bytes, or with K or M (default: 128K, or what is needed)').argParser(parseSize),
    new Option('--stack <size>', 'the part of it for the stack (default: a quarter)').argParser(parseSize),
    new Option('--wait <way>', 'how a call waits at first').choices(WAYS_TO_WAIT).default(WAYS_TO_WAIT[0]),
    new Option('--peripheral <[name=]file.v>', 'add a Wishbone peripheral').argParser(common.append),
    new Option('--gcc-flag <flag>', 'for building the firmware, such as --gcc-flag=-Os').argParser(common.append),
    new Option('--board <name>', 'build a bitstream for this board').choices(Object.keys(BOARDS)),
    new Option('--pins <file.pcf>', "where the peripherals' own ports are on that board"),
  ]);
  const simulating = (option: Option): Option => option.implies({ sim: true });
  common.addFlags(command, 'Simulation:', [
    new Option('--sim', "run the system, and print the UART's text and the exit code"),
    simulating(new Option('--compare', 'also run the program without accelerators')),
    simulating(new Option('--input <file>', 'type this into the UART')),
    simulating(new Option('--vcd <file>', 'write the waves')),
    ...simulatorFlags().map(simulating),
  ]);
  return command.hook('preAction', takeDefaultsFromBoard);
}

export function addLoadFlags(command: Command): Command {
  return common.addFlags(command, 'Options:', [
    new Option('--port <device>', "the board's serial port").conflicts('sim'),
    new Option('--sim', 'load a simulation whose RAM is empty, and run it'),
    ...simulatorFlags(),
    common.jsonFlag(),
  ]);
}

function simulatorFlags(): Option[] {
  return [
    new Option('--simulator <name>', 'auto tries Icarus, and takes Verilator for a long run')
      .choices(['auto', 'icarus', 'verilator'])
      .default('auto'),
    new Option('--max-cycles <n>', 'give up after so many (default: 100,000,000)').argParser(common.integerFrom(1)),
  ];
}

function takeDefaultsFromBoard(command: Command): void {
  const { board } = command.opts<{ board?: BoardName }>();
  if (board === undefined) return;
  for (const [name, value] of Object.entries({ target: 'ice40', clockPeriod: BOARDS[board].clockPeriod }))
    if (command.getOptionValueSource(name) === 'default') command.setOptionValue(name, value);
}

function parseSize(text: string): number {
  const [, digits, unit = ''] = /^(0x[\da-f]+|\d+)(?:([km])(?:i?b)?)?$/i.exec(text) ?? [];
  const bytes = Number(digits) * 1024 ** ['', 'k', 'm'].indexOf(unit.toLowerCase());
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw new InvalidArgumentError('It must be a number of bytes above 0, such as 8192 or 8K.');
}

/** `vcd` is where the job is to put the waves. */
export function socOptions(flags: SocFlags, vcd?: string): SocOptions {
  const { ram, stack, board, pins, compare, simulator, maxCycles, input } = flags;
  return {
    ...common.compileOptions(flags),
    ...{ ram, stack, board, pins, compare },
    hwcalls: flags.hwcall,
    peripherals: flags.peripheral,
    gccFlags: flags.gccFlag,
    waiting: flags.wait,
    simulation: flags.sim ? { simulator, maxCycles, input, vcd } : undefined,
  };
}
