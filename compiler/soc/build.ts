/**
 * The whole way from C to a system on chip.
 *
 *     C ─gcc─▶ objects ─trial link─▶ what software keeps ─▶ the split ─┬─stubs, link─▶ firmware ─┬─▶ simulation
 *                                                                      └─compile, prove─▶ Verilog ─┴─▶ bitstream
 */
import { cpSync } from 'node:fs';
import { type Compilation, compileProgram, startCompilation } from '../driver/compile.js';
import type { Context } from '../driver/context.js';
import { readTextFile } from '../support/text-file.js';
import { withScratchFolder } from '../support/tools.js';
import { checkRoom, chooseRam } from './address-map.js';
import { bitstreamCommands, buildBitstream, type Fit } from './bitstream.js';
import { Firmware, type Layout } from './firmware.js';
import { Folder, type OutputFile, readBytesOf } from './folder.js';
import { MEMORY_MAP, type MemoryMap, memoryMapOf } from './memory-map.js';
import type { SocOptions } from './options.js';
import { blamePeripheral } from './peripherals.js';
import { readHardware } from './read-hardware.js';
import { Bench, command, requireExit, type Run, simulatorArguments } from './simulate.js';
import { type Split, splitProgram } from './split.js';
import { stubsOf } from './stubs.js';
import { planSystem, type System, writeMapHeader, writeSystem } from './system.js';
import { requireToolchain, TOOL_PREFIX } from './toolchain.js';

export interface Soc {
  readonly files: readonly OutputFile[];
  readonly map: MemoryMap;
  readonly firmwareBytes: number;
  /** Absent where nothing is marked. */
  readonly accelerators?: Compilation;
  readonly run?: Run;
  readonly softwareRun?: Run;
  readonly fit?: Fit;
}

type Options = SocOptions & { readonly onOutput?: (bytes: Uint8Array) => void };

const UNSPLIT = { entries: [], pinned: [], withheld: [] };

export function buildSoc(files: readonly string[], options: Options): Promise<Soc> {
  return withScratchFolder(async (root) => {
    const context = startCompilation({ ...options, interface: 'wishbone' });
    const plan = planSystem(options, context.goals);
    for (const file of files) readTextFile(file);
    const script = typedInput(options);
    await requireToolchain(root);

    const [folder, software] = [new Folder(`${root}/system`), new Folder(`${root}/software`)];
    writeMapHeader(folder, plan, options);
    const firmware = new Firmware(folder, files, options);
    await firmware.compile();
    cpSync(folder.root, software.root, { recursive: true });
    const { size: softwareBytes } = await firmware.measure({ ...UNSPLIT, ram: chooseRam({}, 0) }, software);
    const ram = chooseRam({ size: options.ram ?? plan.board?.ram, stack: options.stack }, softwareBytes);
    if (options.compare) checkRoom(ram, softwareBytes, 'without accelerators, the firmware');

    const source = await readHardware(firmware, options, context);
    const split =
      source.marked.length > 0 ? await splitProgram(source, firmware, ram, context) : warnOfNoMarks(context);
    const layout: Layout = split?.layout ?? { ...UNSPLIT, ram };
    if (split) await firmware.compileStubs(stubsOf(split), split.pieces);
    const { size: firmwareBytes } = await firmware.measure(layout);
    checkRoom(ram, firmwareBytes, 'the firmware');
    await firmware.finish(layout);

    const accelerators = split && (await compileAccelerators(split, context));
    const system = writeSystem(folder, plan, ram, accelerators);
    const map = memoryMapOf(system, accelerators?.cluster?.map, split?.shared ?? []);
    folder.write(MEMORY_MAP, `${JSON.stringify(map, undefined, 2)}\n`);
    await writeMakefile(folder, firmware, system);

    const blame = (error: unknown): never => blamePeripheral(error, plan.peripherals);
    const bench = options.simulation && new Bench(folder.root, system.sources, options.simulation);
    const simulate = async (where: Folder): Promise<Run | undefined> => {
      const run = await bench?.run(script, where.root).catch(blame);
      // Verilator cannot print a zero byte, so its own output is used only where a peripheral may have added to it.
      return run && (plan.peripherals.length > 0 ? run : { ...run, stdout: run.uart });
    };
    const run = await simulate(folder);
    if (run) options.onOutput?.(run.stdout);
    if (run) requireExit(run, 'the program');
    if (options.compare) await firmware.finish({ ...UNSPLIT, ram }, software);
    const softwareRun = options.compare ? await simulate(software) : undefined;
    if (softwareRun) requireExit(softwareRun, 'without accelerators, the program');

    const fit = plan.board && (await buildBitstream(folder, plan.board, plan.clockHz, system.sources).catch(blame));
    return { files: folder.files(), map, firmwareBytes, accelerators, run, softwareRun, fit };
  });
}

function warnOfNoMarks({ warn }: Context): undefined {
  warn({
    severity: 'warning',
    message: 'no function is marked, so the system has no accelerator',
    advice: 'write __attribute__((hwcall)) before one, or name it with --hwcall',
  });
}

function compileAccelerators({ program, pragmas }: Split, context: Context): Promise<Compilation> {
  context.history.dump('lower', program);
  // Here the default address of an `extern` object is its only one.
  const warn: Context['warn'] = (warning) => {
    if (!warning.message.includes('holds the default address')) context.warn(warning);
  };
  return compileProgram(program, { ...context, pragmas, warn });
}

function typedInput({ simulation, onFileRead }: Options): number[] {
  const file = simulation?.input;
  if (file === undefined) return [];
  onFileRead?.(file);
  return Array.from(readBytesOf(file), (byte) => command('type', byte));
}

async function writeMakefile(
  folder: Folder,
  firmware: Firmware,
  { ram, board, clockHz, sources }: System,
): Promise<void> {
  folder.render('Makefile', {
    ...(await firmware.recipe()),
    ram,
    prefix: TOOL_PREFIX,
    simulators: simulatorArguments(sources),
    bitstream: board && bitstreamCommands(board, clockHz, sources),
  });
}
