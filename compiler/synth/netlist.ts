/** The mapped design as Yosys writes it in JSON, and what it tells of where a cell came from. */

/** A net's number, or a constant. */
export type Bit = number | string;

export interface Port {
  readonly direction: string;
  readonly bits: readonly Bit[];
}

interface Cell {
  readonly type: string;
  readonly attributes?: { readonly src?: string };
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[] | undefined>>;
}

export interface MappedModule {
  readonly attributes?: Readonly<Record<string, string>>;
  readonly ports: Readonly<Record<string, Port>>;
  readonly cells: Readonly<Record<string, Cell | undefined>>;
  readonly netnames: Readonly<Record<string, { readonly bits: readonly Bit[] }>>;
}

/** The design always has this name, so that no path of the user's becomes part of a script. */
export const DESIGN_FILE = 'design.v';

/** The lines of the Verilog that a cell was made from. Logic that was optimised as a whole has none. */
export function linesOfCell({ cells }: MappedModule, name: string): number[] {
  const places = cells[name]?.attributes?.src?.split('|') ?? [];
  return places.filter((place) => place.startsWith(`${DESIGN_FILE}:`)).map((place) => parseInt(place.split(':')[1]));
}

/** The names of the register that a path ends in, given its last cell: a flip-flop, or the LUT before one. */
export function namesOfRegister({ cells, netnames }: MappedModule, lastCell: string): string[] {
  const { Q, O } = cells[lastCell]?.connections ?? {};
  const following = O && Object.values(cells).find((cell) => cell?.connections.D?.[0] === O[0]);
  const bit = (Q ?? following?.connections.Q)?.[0];
  return bit === undefined ? [] : Object.keys(netnames).filter((name) => netnames[name].bits.includes(bit));
}
