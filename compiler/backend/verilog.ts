/** Writes a design as one self-contained file of Verilog-2005: the top module, the functions, and the units in use. */
import { readFileSync } from 'node:fs';
import type { Module } from '../bind/netlist.js';
import type { Legend } from '../fsmd/legend.js';
import type { Program } from '../ir/program.js';
import { lookup, obtain } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { packageFile } from '../support/package-files.js';
import { type Templates, templatesIn } from '../support/templates.js';
import { harmless, literal } from './expressions.js';
import { functionModuleOf } from './function-module.js';
import { Identifiers } from './identifiers.js';
import { legendOf } from './legend.js';
import { Links } from './links.js';
import type { TopInterface } from './top-interface.js';
import { topModuleOf } from './top-module.js';

const LINE_LENGTH = 110;

/** How a design fits into what is around it. */
export interface Setting {
  /** The globals that get ports. */
  readonly exported?: readonly string[];
  /** For a design that is part of a larger one: the name of its top module, and the modules' names so far. */
  readonly stem?: string;
  readonly moduleNames?: Identifiers;
}

export function emitVerilog(
  program: Program,
  modules: readonly Module[],
  goals: Goals,
  { exported, stem = program.top, moduleNames = new Identifiers() }: Setting = {},
): { verilog: string; top: TopInterface; legend: Legend } {
  const links = new Links(program, modules, exported);
  const name = moduleNames.exact(stem);
  const suffixes = new Identifiers();
  const nameFor = (wish: string): string => moduleNames.exact(`${stem}_${suffixes.fresh(wish)}`);
  const library = new Map<string, string>();
  const libraryModule = (file: string): string => obtain(library, file, () => nameFor(file));
  const functions = new Map(
    modules.map((module) => [module.name, functionModuleOf(module, nameFor(module.name), links, libraryModule)]),
  );
  const { module, top } = topModuleOf(name, program, functions, links);
  const addresses = program.externals.flatMap((external) =>
    external.kind === 'object'
      ? { name: lookup(links.addresses, external.name), value: literal(external.defaultAddress, 32) }
      : [],
  );
  const verilog = templates().render('design.v.njk', {
    source: harmless(program.top),
    goals,
    addresses,
    top: module,
    functions: [...functions.values()],
    library: Array.from(library.keys(), (file) => librarySource(file, libraryModule)),
  });
  return { verilog, top, legend: legendOf(module, top, functions, links, library) };
}

/** A file of runtime-ip/rtl/ holds the module `hwcc_FILE`. Naming one that it uses adds that one to the design. */
export function librarySource(file: string, libraryModule: (file: string) => string): string {
  const source = readFileSync(packageFile(`runtime-ip/rtl/${file}.v`), 'utf8');
  return source.replaceAll(/\bhwcc_(\w+)/g, (_, used: string) => libraryModule(used));
}

/** Those of templates/design/, and of templates/wishbone/, which use its macros. */
export function templates(): Templates {
  return templatesIn('design', 'wishbone')
    .addFilter('bits', (width: number) => (width > 1 ? `[${width - 1}:0] ` : ''))
    .addFilter('comment', (text: string) => (text ? ` // ${text}` : ''))
    .addFilter('wrap', wrap);
}

/** Breaks a long expression into lines, before its operators. */
function wrap(expression: string): string {
  const room = LINE_LENGTH - 40;
  if (expression.length <= room) return expression;
  const lines = [''];
  for (const term of expression.split(/ (?=[|:] [^\d])|(?<=\)) (?=\| )/)) {
    const last = lines.length - 1;
    if (lines[last] && lines[last].length + term.length > (last === 0 ? room : LINE_LENGTH - 8)) lines.push(term);
    else lines[last] += lines[last] ? ` ${term}` : term;
  }
  return lines.join('\n      ');
}
