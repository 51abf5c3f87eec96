#!/usr/bin/env node
/** The `hwcc` command. A command's code is loaded only when it is chosen, so that help is there at once. */
import { Command, CommanderError } from 'commander';
import { tuneEngine } from '../jobs/engine.js';
import type { DiffOptions } from '../trace/diff/index.js';
import { mustRestart, restart } from './address-limit.js';
import type { ExitStatus } from './exit-status.js';
import {
  addCheckFlags,
  addCompileFlags,
  addDiffFlags,
  addMapFlags,
  addQuotientFlags,
  addRunFlags,
  addSimFlags,
  DEFAULT_OUTPUT_FOLDER,
  jsonFlag,
  normaliseArguments,
} from './flags.js';
import type { CheckFlags, CompileFlags, MapFlags, QuotientFlags, RunFlags, SimFlags } from './flags.js';
import type { Invocation } from './invocation.js';
import { addLoadFlags, addSocFlags, type LoadFlags, type SocFlags } from './soc-flags.js';
import { version } from './version.js';

const args = normaliseArguments(process.argv.slice(2));

async function invoke(command: (invocation: Invocation) => Promise<ExitStatus>): Promise<void> {
  const { Invocation } = await import('./invocation.js');
  await new Invocation(args.includes('--json')).supervise(command);
}

const program = new Command('hwcc')
  .description('Compiles C to Verilog, and proves each step.')
  .version(version())
  .exitOverride()
  .configureOutput({ outputError: () => {} })
  .addHelpText(
    'after',
    `${examples('sim fir.c', 'compile gcd.c --top gcd -o build', 'help sim')}

Exit status:
  0 done   1 a difference was found   2 bad input   3 undecided   4 a tool is missing or failed   70 a fault in hwcc`,
  );

// These two spend their time in a few hot loops.
program.hook('preAction', (_, command) => {
  if (!['diff', 'map'].includes(command.name())) tuneEngine();
});

function examples(...commands: string[]): string {
  return ['\nExamples:', ...commands.map((command) => `  hwcc ${command}`)].join('\n');
}

function commandOnFiles(name: string, description: string, ...commands: string[]): Command {
  return program
    .command(name)
    .description(description)
    .argument('<file...>', 'C source files')
    .addHelpText('after', examples(...commands.map((command) => `${name} ${command}`)));
}

addCompileFlags(
  commandOnFiles(
    'compile',
    'C to Verilog, every step validated',
    'gcd.c --top gcd -o build',
    'fir.c taps.c -Iinclude -DTAPS=32 -O3 --clock-period 5 -MD',
    'fir.c --dump-after all',
  ),
  DEFAULT_OUTPUT_FOLDER,
).action((files: string[], flags: CompileFlags) =>
  invoke(async (invocation) => (await import('./compile.js')).compileCommand(files, flags, invocation)),
);

addSimFlags(
  commandOnFiles(
    'sim',
    'compile, simulate the Verilog, and compare it with the C',
    'fir.c',
    'gcd.c --top gcd --arg a=48 --arg b=18 --vcd gcd.vcd',
    'sort.c --top sort --testbench sort_test.c --wait-states 3',
  ),
).action((files: string[], flags: SimFlags) =>
  invoke(async (invocation) => (await import('./sim.js')).simCommand(files, flags, invocation)),
);

addRunFlags(
  commandOnFiles(
    'run',
    'run the C in the built-in interpreter; needs no outside tool',
    'fir.c',
    "sum.c --top sum --arg 'values=[1,2,3]' --arg n=3",
    'gcd.c --top gcd --vectors calls.json --json',
  ),
).action((files: string[], flags: RunFlags) =>
  invoke(async (invocation) => (await import('./run.js')).runCommand(files, flags, invocation)),
);

addCheckFlags(
  program
    .command('check')
    .description('are two C files, IR dumps or .fsmd files equivalent?')
    .argument('<before>', 'the original')
    .argument('<after>', 'the rewrite')
    .addHelpText('after', examples('check fir.c fir-tuned.c --top fir', 'check source.fsmd scheduled.fsmd --relation')),
).action((before: string, after: string, flags: CheckFlags) =>
  invoke(async (invocation) => (await import('./check.js')).checkCommand([before, after], flags, invocation)),
);

addQuotientFlags(
  program
    .command('quotient')
    .description('merge the bisimilar states of a machine, fold its data into them, and draw it')
    .argument('<file...>', 'one .fsmd file, or C source files')
    .addHelpText('after', examples('quotient vending.fsmd', 'quotient debounce.c --top debounce -o pictures')),
).action((files: string[], flags: QuotientFlags) =>
  invoke(async (invocation) => (await import('./quotient.js')).quotientCommand(files, flags, invocation)),
);

addCompileFlags(
  commandOnFiles(
    'synth',
    'area and timing from Yosys, and nextpnr for iCE40',
    'fir.c',
    'gcd.c --top gcd --target ice40 --clock-period 20',
  ),
).action((files: string[], flags: CompileFlags) =>
  invoke(async (invocation) => (await import('./synth.js')).synthCommand(files, flags, invocation)),
);

addDiffFlags(
  program
    .command('diff')
    .description('compare two traces, access by access')
    .argument('<a>', 'a trace from run or sim, or a VCD file')
    .argument('<b>', 'the other')
    .addHelpText(
      'after',
      examples(
        'diff c.trace verilog.trace',
        'diff old.trace new.trace --window 8',
        'diff c.trace waves.vcd --mapping names.json',
      ),
    ),
).action((a: string, b: string, flags: DiffOptions) =>
  invoke(async (invocation) => (await import('./diff.js')).diffCommand([a, b], flags, invocation)),
);

addMapFlags(
  commandOnFiles(
    'map',
    'which RTL signal carries which C variable?',
    'model.c --vcd waves.vcd',
    'gcd.c --top gcd --arg a=48 --arg b=18 --vcd gcd.vcd --only a,b --json',
    'fir.c --exact --vcd fir.vcd --gtkwave fir.gtkw',
  ),
).action((files: string[], flags: MapFlags) =>
  invoke(async (invocation) => (await import('./map.js')).mapCommand(files, flags, invocation)),
);

addSocFlags(
  commandOnFiles(
    'soc',
    'a system on chip: processor, firmware and accelerators',
    'crc.c --sim',
    'fir.c --hwcall fir --compare',
    'crc.c --board hx8k-breakout -o build',
  ),
).action((files: string[], flags: SocFlags) =>
  invoke(async (invocation) => (await import('./soc.js')).socCommand(files, flags, invocation)),
);

addLoadFlags(
  program
    .command('load')
    .description("load a system's firmware through its debug port")
    .argument('<dir>', 'the folder that hwcc soc wrote')
    .addHelpText('after', examples('load build --port /dev/ttyUSB1', 'load build --sim')),
).action((folder: string, flags: LoadFlags) =>
  invoke(async (invocation) => (await import('./soc.js')).loadCommand(folder, flags, invocation)),
);

program
  .command('doctor')
  .description('which outside tools were found, and how to get the rest')
  .addOption(jsonFlag())
  .action(() => invoke(async (invocation) => (await import('./doctor.js')).doctorCommand(invocation)));

// Help has no invocation to stand between it and a reader that stops early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  if (mustRestart()) restart();
  else await program.parseAsync(args, { from: 'user' });
} catch (error) {
  const helped = error instanceof CommanderError && error.exitCode === 0;
  if (!helped) await invoke(() => Promise.reject(error as Error));
}
