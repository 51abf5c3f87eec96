/** From a system's Verilog to a bitstream for a board: Yosys, nextpnr and icepack. */
import { InputError, ToolError } from '../support/diagnostics.js';
import { runTool } from '../support/tools.js';
import type { Board } from './boards.js';
import type { Folder } from './folder.js';

export interface Fit {
  readonly cells: number;
  readonly blockRams: number;
  readonly clockMhz: number;
  /** After routing. */
  readonly maximumMhz: number;
  readonly clockMet: boolean;
}

interface PlacementReport {
  readonly utilization: Readonly<Record<string, { readonly used: number }>>;
  readonly fmax: Readonly<Record<string, { readonly achieved: number }>>;
}

/** For the Makefile too. */
export function bitstreamCommands(board: Board, hertz: number, sources: readonly string[]): string[][] {
  const goal = ['--freq', String(hertz / 1e6), '--timing-allow-fail', '--seed', '1'];
  const files = ['--pcf', 'board.pcf', '--json', 'soc.json', '--asc', 'soc.asc', '--report', 'timing.json'];
  return [
    ['yosys', '-q', '-p', 'synth_ice40 -top hwcc_board -json soc.json', 'board.v', ...sources],
    ['nextpnr-ice40', '--quiet', ...board.device, ...goal, ...files],
    ['icepack', 'soc.asc', 'soc.bin'],
  ];
}

export async function buildBitstream(
  folder: Folder,
  board: Board,
  hertz: number,
  sources: readonly string[],
): Promise<Fit> {
  for (const [tool, ...args] of bitstreamCommands(board, hertz, sources))
    await runTool(tool, args, folder.root).catch((error: unknown) => explain(error, board));
  folder.keep('soc.bin');
  const { utilization, fmax } = JSON.parse(folder.read('timing.json').toString()) as PlacementReport;
  const maximum = Object.values(fmax).reduce((least, { achieved }) => Math.min(least, achieved), Infinity);
  return {
    cells: utilization.ICESTORM_LC.used,
    blockRams: utilization.ICESTORM_RAM.used,
    clockMhz: hertz / 1e6,
    maximumMhz: Math.floor(100 * maximum) / 100,
    clockMet: maximum * 1e6 >= hertz,
  };
}

function explain(error: unknown, { title, cells, blockRams }: Board): never {
  if (!(error instanceof ToolError)) throw error;
  const pin = /IO '(.*?)' is unconstrained/.exec(error.message)?.[1];
  if (pin)
    throw new InputError(`the port '${pin}' has no pin`, undefined, `put 'set_io ${pin} BALL' in the file of --pins`);
  if (!/Unable to place cell|Failed to expand region|no BELs remaining/i.test(error.message)) throw error;
  const lack = error.message.includes('ICESTORM_RAM') ? `${blockRams} block RAMs` : `${cells} logic cells`;
  throw new InputError(
    `the system needs more than the ${lack} of the ${title}`,
    undefined,
    'try -Os, a smaller --ram, or fewer marked functions',
  );
}
