/** Runs Yosys on a design in a scratch folder, and counts the cells that it maps the design to. */
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { runTool } from '../support/tools.js';

/** The design always has this name, so that no path of the user's becomes part of a script. */
export const DESIGN_FILE = 'design.v';

/** How many cells there are of the types that match. */
export type CellCounter = (types: RegExp) => number;

interface Statistics {
  readonly design: { readonly num_cells_by_type: Readonly<Record<string, number>> };
}

/** Reads the design, maps it by `synthesis`, counts its cells, and goes on with `afterwards`. */
export async function runYosys(
  folder: string,
  verilog: string,
  synthesis: string,
  afterwards: readonly string[],
): Promise<CellCounter> {
  await writeFile(path.join(folder, DESIGN_FILE), verilog);
  const script = [`read_verilog -defer -sv ${DESIGN_FILE}`, synthesis, 'tee -o cells.json stat -json', ...afterwards];
  await runTool('yosys', ['-q', '-p', script.join('; ')], folder);
  const { design } = JSON.parse(await readFile(path.join(folder, 'cells.json'), 'utf8')) as Statistics;
  const counts = Object.entries(design.num_cells_by_type);
  return (types) => counts.reduce((sum, [type, count]) => (types.test(type) ? sum + count : sum), 0);
}
