/** The outside tools that hwcc can use, and the one way in which it runs them. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { execa } from 'execa';
import { ToolError } from './diagnostics.js';

export interface Tool {
  readonly name: string;
  readonly versionFlag: string;
  /** For a tool that has no version to tell: what the flag prints where it is installed, and who is given the flag. */
  readonly answer?: RegExp;
  readonly command?: string;
  readonly neededFor: string;
  /** Debian's names. */
  readonly packages: string;
}

export const RISCV_GCC = 'riscv64-unknown-elf-gcc';

export const PICOLIBC = {
  name: 'picolibc',
  command: RISCV_GCC,
  versionFlag: '-print-file-name=picolibc.specs',
  answer: /\/picolibc\.specs$/m,
  neededFor: 'hwcc soc',
  packages: 'picolibc-riscv64-unknown-elf',
} satisfies Tool;

export const TOOLS: readonly Tool[] = [
  { name: 'iverilog', versionFlag: '-V', neededFor: 'hwcc sim', packages: 'iverilog' },
  { name: 'vvp', versionFlag: '-V', neededFor: 'hwcc sim', packages: 'iverilog' },
  { name: 'verilator', versionFlag: '--version', neededFor: 'long runs of hwcc sim', packages: 'verilator make g++' },
  { name: 'make', versionFlag: '--version', neededFor: "Verilator, and a system's Makefile", packages: 'make' },
  { name: 'g++', versionFlag: '--version', neededFor: 'Verilator', packages: 'g++' },
  { name: 'yosys', versionFlag: '-V', neededFor: 'hwcc synth and --validate-rtl', packages: 'yosys' },
  {
    name: 'nextpnr-ice40',
    versionFlag: '--version',
    neededFor: 'iCE40 in hwcc synth and soc',
    packages: 'nextpnr-ice40',
  },
  { name: 'icepack', versionFlag: '-h', answer: /^Usage/m, neededFor: 'hwcc soc --board', packages: 'fpga-icestorm' },
  { name: RISCV_GCC, versionFlag: '--version', neededFor: 'hwcc soc', packages: 'gcc-riscv64-unknown-elf' },
  PICOLIBC,
];

export function installCommand(packages: string): string {
  return `sudo apt-get install ${packages}`;
}

/**
 * Icarus and Yosys paste the path of their temporary folder into shell commands, where a quote or a space breaks
 * it. So they are told to use the scratch folder in which they run.
 */
const TEMPORARY_FILES_HERE = { TMPDIR: '.', TMP: '.', TEMP: '.' };

/** Verilator's Makefile refuses a folder with a space in its path, though it never uses that path. */
export const VERILATOR_IN_ANY_FOLDER = ['-MAKEFLAGS', 'CURDIR=.'];

/** Gives what the command printed, one byte in each character. */
export async function runTool(command: string, args: readonly string[], cwd: string): Promise<string> {
  const result = await execa(command, args, {
    cwd,
    env: TEMPORARY_FILES_HERE,
    encoding: 'latin1',
    stdin: 'ignore',
    stripFinalNewline: false,
    maxBuffer: 2 ** 28,
    reject: false,
  });
  if (!result.failed) return result.stdout;
  const tool = TOOLS.find(({ name }) => name === command);
  const remedy = tool ? `; on Debian: ${installCommand(tool.packages)}` : '';
  if (result.code === 'ENOENT') throw new ToolError(`${command} was not found${remedy}`);
  const lines = (result.stderr || result.stdout || '').trimEnd().split('\n');
  const lacksTool = lines.some((line) => /not found|No such file/.test(line));
  const reason = result.signal ? `was ended by ${result.signal}` : 'failed';
  const heading = `${path.basename(command)} ${reason}${lacksTool ? remedy : ''}`;
  const firstError = lines.findIndex((line) => /error/i.test(line));
  throw new ToolError([heading, ...lines.slice(Math.max(0, firstError)).slice(0, 20)].join('\n').trimEnd());
}

export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(path.join(tmpdir(), 'hwcc-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
