/** Assembles RISC-V programs, and runs them on bench.v under Icarus. */
import { readdirSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';

export const RAM = 0x8000_0000;
export const CLOCKS_PER_BIT = 4;
const RTL_FOLDER = packageFile('runtime-ip/soc/rtl');
export const RTL = readdirSync(RTL_FOLDER).map((name) => path.join(RTL_FOLDER, name));
const BENCH_FILES = [
  'test/soc-hardware/bench.v',
  'test/soc-hardware/serial-host.v',
  'runtime-ip/rtl/wishbone_intercon.v',
  'runtime-ip/rtl/wishbone_monitor.v',
].map(packageFile);

export type HostStep =
  | { readonly kind: 'send'; readonly bytes: Uint8Array }
  | { readonly kind: 'hold-low' | 'wait'; readonly cycles: number }
  | { readonly kind: 'await-silence' };

export interface Setting {
  readonly parameters?: Readonly<Record<string, number>>;
  readonly plusArguments?: readonly string[];
  readonly host?: readonly HostStep[];
}

export interface Run {
  /** What the program showed to the probe. */
  readonly words: readonly number[];
  /** What the host heard, cut at each silence that it awaited. */
  readonly heard: readonly Buffer[];
  readonly exit?: { readonly code: number; readonly cycles: number; readonly retired: number };
}

export function imageOf(elf: string): Promise<Buffer> {
  return withScratchFolder(async (folder) => {
    await runTool('riscv64-unknown-elf-objcopy', ['-O', 'binary', elf, 'image.bin'], folder);
    return readFile(path.join(folder, 'image.bin'));
  });
}

/** Gives the path of the ELF file. Its one section starts the RAM, and may be written. */
export async function link(source: string, folder: string, entry = String(RAM)): Promise<string> {
  await writeFile(path.join(folder, 'program.s'), `.include "system.s"\n${source}\n`);
  const target = ['-march=rv32im_zicsr_zifencei', '-mabi=ilp32', '-mno-relax', '-I', packageFile('test/soc-hardware')];
  await runTool('riscv64-unknown-elf-as', [...target, 'program.s', '-o', 'program.o'], folder);
  const layout = ['-m', 'elf32lriscv', '-N', `-Ttext=${RAM.toString(16)}`, '-e', entry];
  await runTool('riscv64-unknown-elf-ld', [...layout, 'program.o', '-o', 'program.elf'], folder);
  return path.join(folder, 'program.elf');
}

export function assemble(source: string): Promise<Buffer> {
  return withScratchFolder(async (folder) => imageOf(await link(source, folder)));
}

export function wordsOf(bytes: Uint8Array): number[] {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  return Array.from({ length: padded.length / 4 }, (_, index) => padded.readUInt32LE(4 * index));
}

function hostLines(step: HostStep): string[] {
  switch (step.kind) {
    case 'send':
      return Array.from(step.bytes, (byte) => `1 ${byte.toString(16)}`);
    case 'hold-low':
      return [`2 ${step.cycles.toString(16)}`];
    case 'wait':
      return [`3 ${step.cycles.toString(16)}`];
    case 'await-silence':
      return ['4 0'];
  }
}

function readLog(log: string): Run {
  const words: number[] = [];
  const heard: number[][] = [[]];
  let exit: Run['exit'];
  for (const line of log.split('\n')) {
    const [kind, ...fields] = line.split(' ');
    if (kind.startsWith('fault')) throw new Error(line);
    if (kind === 'word') words.push(Number(`0x${fields[0]}`));
    if (kind === 'byte') heard[heard.length - 1].push(Number(`0x${fields[0]}`));
    if (kind === 'silence') heard.push([]);
    if (kind === 'exit') exit = { code: Number(fields[0]), cycles: Number(fields[1]), retired: Number(fields[2]) };
  }
  return { words, heard: heard.map((bytes) => Buffer.from(bytes)), exit };
}

/** Throws if a master breaks a rule of Wishbone, or the run does not end. */
export function runImage(image: Uint8Array, { parameters = {}, plusArguments = [], host }: Setting = {}): Promise<Run> {
  return withScratchFolder(async (folder) => {
    const lines = wordsOf(image).map((word) => `${word.toString(16)}\n`);
    await writeFile(path.join(folder, 'image.hex'), `@0\n${lines.join('')}`);
    if (host) await writeFile(path.join(folder, 'host.txt'), `${host.flatMap(hostLines).join('\n')}\n`);
    const overrides = Object.entries(parameters).map(([name, value]) => `-Pbench.${name}=${value}`);
    await runTool('iverilog', ['-g2005', '-s', 'bench', ...overrides, '-o', 'bench', ...BENCH_FILES, ...RTL], folder);
    const files = ['+image=image.hex', ...(host ? ['+host=host.txt'] : [])];
    return readLog(await runTool('vvp', ['-n', 'bench', ...files, ...plusArguments], folder));
  });
}

export async function runProgram(source: string, setting?: Setting): Promise<Run> {
  return runImage(await assemble(source), setting);
}
