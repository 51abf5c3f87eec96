import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import nunjucks from 'nunjucks';
import { expect } from 'vitest';
import { compileDesign, type Compilation } from '../../compiler/driver/compile.js';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';

export const HWCALL = '__attribute__((hwcall))';
export const INTERCON = packageFile('runtime-ip/rtl/wishbone_intercon.v');
export const MONITOR = packageFile('runtime-ip/rtl/wishbone_monitor.v');

export async function compileCluster(source: string, options: CompileOptions = {}): Promise<Compilation> {
  const sources = new Map([['design.c', source]]);
  const compilation = await compileDesign(['design.c'], { sources, interface: 'wishbone', ...options });
  expect(compilation.report.proved).toBe(options.validate !== false);
  return compilation;
}

/** Writes `files` into a scratch folder, and runs there. */
export function withFiles<T>(files: Record<string, string>, work: (folder: string) => Promise<T>): Promise<T> {
  return withScratchFolder(async (folder) => {
    for (const [name, text] of Object.entries(files)) await writeFile(path.join(folder, name), text);
    return work(folder);
  });
}

/** What the module `tb` prints, its lines joined by spaces. */
export function runIcarus(verilog: string, files: readonly string[] = []): Promise<string> {
  return withFiles({ 'all.v': verilog }, async (folder) => {
    await runTool('iverilog', ['-g2005', '-s', 'tb', '-o', 'all.vvp', 'all.v', ...files], folder);
    const lines = (await runTool('vvp', ['-n', 'all.vvp'], folder)).trim().split('\n');
    return lines.filter((line) => !line.includes('$finish')).join(' ');
  });
}

export interface Placed {
  readonly design: Compilation;
  readonly base: number;
  readonly parameters?: Record<string, number>;
}

/** The bus address of an accelerator, or of an object. */
export function addressIn({ design, base }: Placed, name: string): number {
  const ranges = design.report.wishbone!.accelerators.flatMap((accelerator) => [accelerator, ...accelerator.objects]);
  return base + ranges.find((range) => range.name === name)!.offset;
}

/** Host statements that write the parameters, and then control. */
export function start(callee: number, ...args: (number | string)[]): string {
  return `${args.map((arg, at) => `write(${callee + 4 + 4 * at}, ${arg}); `).join('')}write(${callee}, 0);`;
}

/** Host statements for a whole call, which print how it ended and its one word of result. */
export function call(callee: number, ...args: (number | string)[]): string {
  return `${start(callee, ...args)} await(${callee}); if (!data[0]) show(${callee + 4 + 4 * args.length});`;
}

/** Runs `script` on the host of system.v.njk. A breach of the protocol anywhere shows in the text. */
export function runSystem(placed: readonly Placed[], script: string, waitStates = 20): Promise<string> {
  const clusters = placed.map(({ design, base, parameters = {} }) => ({
    ...design.cluster,
    base,
    span: design.cluster!.map.span,
    parameters: Object.entries(parameters)
      .map(([name, value]) => `, .${name}(${value})`)
      .join(''),
  }));
  const templates = new nunjucks.Environment(new nunjucks.FileSystemLoader(import.meta.dirname), { autoescape: false });
  const bench = templates.render('system.v.njk', { clusters, script, waitStates });
  const designs = new Set(placed.map(({ design }) => design.verilog));
  return runIcarus([bench, ...designs].join('\n'), [INTERCON, MONITOR, path.join(import.meta.dirname, 'parts.v')]);
}
