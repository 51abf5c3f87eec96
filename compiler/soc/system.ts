/** The system around the accelerators: what it has, and its Verilog, bench and board files. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { librarySource } from '../backend/verilog.js';
import type { ClusterInterface } from '../backend/wishbone/cluster.js';
import { InputError } from '../support/diagnostics.js';
import type { Goals } from '../support/goals.js';
import { packageFile } from '../support/package-files.js';
import { readTextFile } from '../support/text-file.js';
import * as map from './address-map.js';
import { type Board, BOARDS, type Clock, clockFor } from './boards.js';
import type { Folder } from './folder.js';
import { BAUD } from './memory-map.js';
import type { SocOptions } from './options.js';
import { copyOf, findModule, type Peripheral, readPeripherals } from './peripherals.js';
import { COMMANDS } from './simulate.js';
import { type Instance, instanceOf } from './wiring.js';

/** What is known before any C is read. */
export interface Plan {
  readonly board?: Board;
  readonly clockHz: number;
  readonly pll?: Clock['pll'];
  readonly gpioPins: number;
  readonly hasSerialMultiplier: boolean;
  readonly peripherals: readonly Peripheral[];
  readonly instances: readonly Instance[];
  /** By number. */
  readonly interrupts: readonly string[];
  readonly ownPins: string;
}

export interface System extends Plan {
  readonly ram: map.Ram;
  readonly devices: readonly map.Device[];
  readonly sources: readonly string[];
  /** A word that changes with the Verilog, but not with its comments, which cite lines of the C. */
  readonly identity: number;
}

const LEAST_CLOCKS_PER_BIT = 4;

export function planSystem(options: SocOptions, { clockPeriod, target }: Goals): Plan {
  const board: Board | undefined = options.board && BOARDS[options.board];
  const { hertz, pll }: Clock = board ? clockFor(board, clockPeriod) : { hertz: Math.round(1e9 / clockPeriod) };
  if (hertz < LEAST_CLOCKS_PER_BIT * BAUD || hertz >= 2 ** 32)
    throw new InputError(
      `a system cannot have a clock period of ${clockPeriod} ns`,
      undefined,
      'take one from 1 to 2000',
    );
  const peripherals = readPeripherals(options.peripherals ?? []);
  const instances = peripherals.map((peripheral) => instanceOf(peripheral.module, peripheral));
  const pin = instances.flatMap(({ pins }) => pins).at(0);
  if (board && pin && options.pins === undefined)
    throw new InputError(
      `the port '${pin.name}' has no pin on the board`,
      undefined,
      'give it one with --pins FILE.pcf',
    );
  for (const file of [...peripherals.map((peripheral) => peripheral.file), options.pins])
    if (file !== undefined) options.onFileRead?.(file);
  return {
    board,
    clockHz: hertz,
    pll,
    gpioPins: board?.pins.gpio.length ?? 32,
    hasSerialMultiplier: target === 'ice40',
    peripherals,
    instances,
    interrupts: [...map.BUILT_IN_INTERRUPTS, ...peripherals.map(({ name }) => name)],
    ownPins: options.pins === undefined ? '' : readTextFile(options.pins),
  };
}

export function writeMapHeader(folder: Folder, plan: Plan, { waiting = 'interrupt' }: SocOptions): void {
  const devices = [{ name: 'ram', address: map.RAM_BASE }, ...map.BUILT_IN_DEVICES, ...plan.peripherals];
  folder.render('include/hwcc_map.h', { ...plan, devices, waiting });
}

export function writeSystem(
  folder: Folder,
  plan: Plan,
  ram: map.Ram,
  accelerators?: { readonly verilog: string; readonly cluster?: ClusterInterface },
): System {
  const devices = [map.ramDevice(ram), ...map.BUILT_IN_DEVICES];
  const instances = [...plan.instances];
  if (accelerators?.cluster) {
    const device = { name: 'accelerators', address: map.ACCELERATORS_BASE, window: accelerators.cluster.map.span };
    devices.push(device);
    instances.unshift(instanceOf(findModule(accelerators.verilog, 'soc.v', accelerators.cluster.module), device));
  }
  // A file that serves several instances is compiled once.
  const files = new Map(plan.peripherals.toReversed().map((peripheral) => [peripheral.text, copyOf(peripheral)]));
  for (const [text, name] of files) folder.write(name, text);

  const system = { ...plan, ram, devices: [...devices, ...plan.peripherals], sources: ['soc.v', ...files.values()] };
  const data = { ...system, pins: instances.flatMap(({ pins }) => pins) };
  const top = {
    ...data,
    instances,
    codeBase: map.CODE_BASE,
    baud: BAUD,
    clocksPerBit: Math.round(plan.clockHz / BAUD),
    masters: ['cpu', 'debug', ...instances.flatMap(({ master }) => master ?? [])],
    slaves: system.devices.map(({ name }) => name),
    library: [librarySource('wishbone_intercon', (name) => `hwcc_${name}`), ...handWrittenModules()],
    cluster: accelerators?.verilog ?? '',
  };
  folder.render('soc.v', { ...top, identity: 0 });
  const code = system.sources.map((name) =>
    folder
      .read(name)
      .toString()
      .replace(/\/\/.*/g, ''),
  );
  const identity = createHash('sha256').update(code.join('\n')).digest().readUInt32LE();
  folder.render('soc.v', { ...top, identity });
  folder.render('bench.v', { ...data, commands: COMMANDS });
  if (plan.board) for (const name of ['board.v', 'board.pcf']) folder.render(name, data);
  return { ...system, identity };
}

function handWrittenModules(): string[] {
  const files = readdirSync(packageFile('runtime-ip/soc/rtl')).sort();
  return files.map((file) => readFileSync(packageFile(`runtime-ip/soc/rtl/${file}`), 'utf8'));
}
