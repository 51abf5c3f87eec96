/** Runs gcc and binutils for RISC-V. What they find wrong in the user's program is bad input, with its place. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { type Diagnostic, InputError, ToolError, type Warn } from '../support/diagnostics.js';
import { installCommand, PICOLIBC, RISCV_GCC, runTool } from '../support/tools.js';

export const TOOL_PREFIX = RISCV_GCC.replace(/gcc$/, '');

export async function requireToolchain(cwd: string): Promise<void> {
  const answer = await runTool(RISCV_GCC, [PICOLIBC.versionFlag], cwd).catch((error: unknown) => {
    if (!(error instanceof ToolError) || !error.message.includes('was not found')) throw error;
    throw new ToolError(`${error.message} ${PICOLIBC.packages}`);
  });
  if (!PICOLIBC.answer.test(answer))
    throw new ToolError(`picolibc for RISC-V was not found; on Debian: ${installCommand(PICOLIBC.packages)}`);
}

/** Where gcc finds picolibc's headers and its own. */
export async function systemDirectories(): Promise<string[]> {
  const args = ['--specs=picolibc.specs', '-E', '-v', '-x', 'c', '-'];
  const { stderr } = await execa(RISCV_GCC, args, { env: { LC_ALL: 'C' }, input: '', reject: false });
  const [, list = ''] = /^#include <\.\.\.> search starts here:\n([^]*?)^End/m.exec(stderr) ?? [];
  return list.split('\n').flatMap((line) => line.trim() || []);
}

export function runBinutil(name: string, args: readonly string[], cwd: string): Promise<string> {
  return runTool(TOOL_PREFIX + name, args, cwd).then((text) => Buffer.from(text, 'latin1').toString());
}

/** `sources` are the user's files, as the user named them. */
export async function runGcc(
  args: readonly string[],
  cwd: string,
  sources: readonly string[],
  warn?: Warn,
): Promise<string> {
  const result = await execa(RISCV_GCC, [`-fdebug-prefix-map=${cwd}=.`, '-fdiagnostics-plain-output', ...args], {
    cwd,
    env: { LC_ALL: 'C', PWD: cwd },
    stdin: 'ignore',
    reject: false,
  });
  const findings = result.stderr.split('\n').flatMap((line) => findingIn(line, sources) ?? []);
  const error = findings.find(({ severity }) => severity === 'error');
  if (!result.failed) for (const finding of findings) warn?.(finding);
  else if (error) throw new InputError(error.message, error.location, error.advice);
  else throw new ToolError([`${RISCV_GCC} failed`, ...result.stderr.split('\n').slice(0, 20)].join('\n'));
  return result.stdout;
}

const OF_COMPILER = /^(.+?):(\d+):(?:(\d+):)? (?:fatal )?(error|warning): (.*)$/i;
const OF_LINKER = /^(?:\S*\bld: )?(?:(.+?):(\d+): |.*?: )((?:undefined reference to|multiple definition of) `.*?')/;
const OF_RUNTIME = /(^|\/)firmware\/(system|calls)\.c$/;
/** The linker script's own words. The first link has far more RAM than a system can. */
const TOO_LARGE = 'the firmware does not fit in the RAM';
const OF_FLAGS = /^(?:\S*gcc|cc1|<command-line>): (?:fatal )?error: (.*)$/;

function findingIn(line: string, sources: readonly string[]): Diagnostic | undefined {
  const place = (file: string, row: string, column = '1'): Diagnostic['location'] => ({
    file: asNamed(file, sources),
    line: Number(row),
    column: Number(column),
  });
  const compiler = OF_COMPILER.exec(line);
  if (compiler) {
    const severity = compiler[4].toLowerCase() === 'error' ? 'error' : 'warning';
    return { severity, message: compiler[5], location: place(compiler[1], compiler[2], compiler.at(3)) };
  }
  const linker = OF_LINKER.exec(line);
  if (linker) {
    const [file, message] = [linker.at(1), linker[3].replace('`', "'")];
    if (file === undefined || OF_RUNTIME.test(file)) return { severity: 'error', message };
    if (existsSync(file)) return { severity: 'error', message, location: place(file, linker[2]) };
    const advice = `picolibc's ${path.basename(file)} needs it, and there is no operating system: define it yourself`;
    return { severity: 'error', message, advice };
  }
  if (line.endsWith(TOO_LARGE)) return { severity: 'error', message: `${TOO_LARGE}, which has at most 64M` };
  const flags = OF_FLAGS.exec(line);
  return flags ? { severity: 'error', message: `gcc: ${flags[1]}` } : undefined;
}

/** gcc is given whole paths, since it runs in another folder. */
function asNamed(file: string, sources: readonly string[]): string {
  const whole = path.resolve(file);
  const relative = path.relative('.', whole);
  return sources.find((source) => path.resolve(source) === whole) ?? (relative.startsWith('..') ? whole : relative);
}

/** The text of a file that gcc or objcopy reads as `@FILE`. Each word arrives as one argument, whatever it holds. */
export function responseFile(words: readonly string[]): string {
  return words.map((word) => `${word.replace(/[\s'"\\]/g, '\\$&')}\n`).join('');
}
