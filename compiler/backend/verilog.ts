/** Writes a design as one self-contained file of Verilog-2005: the top module, the functions, and the units in use. */
import { readFileSync } from 'node:fs';
import nunjucks from 'nunjucks';
import type { Module } from '../bind/netlist.js';
import type { Program } from '../ir/program.js';
import { lookup, obtain } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { packageFile } from '../support/package-files.js';
import { harmless, literal } from './expressions.js';
import { functionModuleOf } from './function-module.js';
import { Identifiers } from './identifiers.js';
import { Links } from './links.js';
import type { TopInterface } from './top-interface.js';
import { topModuleOf } from './top-module.js';

const LINE_LENGTH = 110;

export function emitVerilog(
  program: Program,
  modules: readonly Module[],
  goals: Goals,
): { verilog: string; top: TopInterface } {
  const links = new Links(program, modules);
  const moduleNames = new Identifiers();
  const name = moduleNames.exact(program.top);
  const suffixes = new Identifiers();
  const nameFor = (wish: string): string => moduleNames.exact(`${program.top}_${suffixes.fresh(wish)}`);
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
  return { verilog, top };
}

/** A file of runtime-ip/rtl/ holds the module `hwcc_FILE`. Naming one that it uses adds that one to the design. */
function librarySource(file: string, libraryModule: (file: string) => string): string {
  const source = readFileSync(packageFile(`runtime-ip/rtl/${file}.v`), 'utf8');
  return source.replaceAll(/\bhwcc_(\w+)/g, (_, used: string) => libraryModule(used));
}

function templates(): nunjucks.Environment {
  const loader = new nunjucks.FileSystemLoader(packageFile('templates/design'));
  return new nunjucks.Environment(loader, {
    autoescape: false,
    throwOnUndefined: true,
    trimBlocks: true,
    lstripBlocks: true,
  })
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
