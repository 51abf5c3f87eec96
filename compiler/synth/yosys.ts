/** Runs Yosys on a design in a scratch folder, and counts the cells that it maps the design to. */
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { runTool } from '../support/tools.js';
import { DESIGN_FILE, type MappedModule } from './netlist.js';

interface Mapping {
  readonly module: MappedModule;
  /** How many cells there are of the types that match. */
  readonly count: (types: RegExp) => number;
}

/** Reads the design, flattens and maps it by `synthesis`, and goes on with `afterwards`. */
export async function runYosys(
  folder: string,
  verilog: string,
  top: string,
  synthesis: string,
  afterwards: readonly string[] = [],
): Promise<Mapping> {
  await writeFile(path.join(folder, DESIGN_FILE), verilog);
  const script = [`read_verilog -defer -sv ${DESIGN_FILE}`, `${synthesis} -top ${top}`, `json -o mapped.json ${top}`];
  await runTool('yosys', ['-q', '-p', [...script, ...afterwards].join('; ')], folder);
  const text = await readFile(path.join(folder, 'mapped.json'), 'utf8');
  const module = (JSON.parse(text) as { modules: Record<string, MappedModule> }).modules[top];
  const cells = Object.values(module.cells);
  return { module, count: (types) => cells.filter((cell) => cell && types.test(cell.type)).length };
}
