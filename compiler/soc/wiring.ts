/** Joins a Wishbone module, be it the accelerators or a peripheral of the user's, to the nets of templates/soc/soc.v.njk. */
import { InputError } from '../support/diagnostics.js';
import type { Device } from './address-map.js';
import type { Module, Port } from './peripherals.js';

type Pair = readonly [name: string, expression: string];

export interface Instance {
  readonly module: string;
  readonly name: string;
  readonly address: number;
  readonly hasBase: boolean;
  readonly connections: readonly Pair[];
  /** The nets for which the module has no port. */
  readonly ties: readonly Pair[];
  /** The stem of its nets as a master, if it is one. */
  readonly master?: string;
  readonly pins: readonly Pin[];
}

/** A port of the whole system. */
interface Pin {
  readonly name: string;
  readonly direction: string;
  readonly width: number;
  readonly range: string;
}

const SYNONYMS = new Map([
  ...Object.entries({ clock: 'clk', reset: 'rst', addr: 'adr', data: 'dat', wdata: 'dat', rdata: 'dat', int: 'irq' }),
  ...['resetn', 'rstni', 'resetni', 'nrst', 'nreset'].map((name) => [name, 'rstn'] as const),
]);

const LIKE_A_RESET = /(^|_)(a|n|s|sys)?(rst|reset)[a-z]{0,2}(_|$)/i;

/** `input adr`, `master output dat` and the like. */
function roleOf({ name, direction }: Port): string {
  const words = name.toLowerCase().split('_');
  const core = words.filter((word) => !/^(wb[sm]?|[iorw]|in|out)$/.test(word)).join('');
  return `${words.includes('wbm') ? 'master ' : ''}${direction} ${SYNONYMS.get(core) ?? core}`;
}

function netsOf(name: string, master: string): Map<string, string> {
  const nets = {
    input: { clk: 'clock', rst: 'system_reset', rstn: '!system_reset' },
    output: { irq: `${name}_irq`, dat: `${name}_rdata`, ack: `${name}_ack`, err: `${name}_err` },
    'master input': { dat: 'rdata', ack: `${master}_ack`, err: `${master}_err` },
  };
  const request = ['cyc', 'stb', 'we', 'adr', 'sel', 'dat'];
  const part = (role: string): string => (role === 'dat' ? 'wdata' : role);
  return new Map<string, string>([
    ...Object.entries(nets).flatMap(([side, roles]) =>
      Object.entries(roles).map(([role, net]) => [`${side} ${role}`, net] as const),
    ),
    ...request.map((role) => [`input ${role}`, /cyc|stb/.test(role) ? `${name}_${role}` : part(role)] as const),
    ...request.map((role) => [`master output ${role}`, `${master}_${part(role)}`] as const),
  ]);
}

const NEEDED = { 'input clk': 'clk_i', 'input stb': 'wb_stb_i', 'output ack': 'wb_ack_o' };
const NEEDED_OF_MASTERS = Object.fromEntries(
  ['cyc', 'stb', 'we', 'adr', 'sel', 'dat'].map((role) => [`master output ${role}`, `wbm_${role}_o`]),
);
const DEFAULTS = { 'output irq': "1'b0", 'output dat': "32'd0", 'output err': "1'b0" };

export function instanceOf(module: Module, { name, address }: Device): Instance {
  const master = `${name}_master`;
  const nets = netsOf(name, master);
  // A peripheral may have `wb_dat_o` for the bus and a plain `data_o` of its own.
  const onBus = (port: Port): number => Number(/wb/i.test(port.name));
  const roles = new Map(module.ports.toSorted((a, b) => onBus(a) - onBus(b)).map((port) => [roleOf(port), port]));
  const isMaster = roles.has('master output cyc');
  for (const [role, example] of Object.entries({ ...NEEDED, ...(isMaster && NEEDED_OF_MASTERS) }))
    if (!roles.has(role))
      throw new InputError(`the module '${module.name}' has no port like '${example}'`, module.location);
  // As a pin it would be 0 in simulation, and the module would never be reset, or always.
  const reset = module.ports.find((port) => port.direction === 'input' && !port.range && LIKE_A_RESET.test(port.name));
  if (reset && !roles.has('input rst') && !roles.has('input rstn'))
    throw new InputError(
      `cannot tell whether '${reset.name}' is the reset of '${module.name}'`,
      module.location,
      "name the reset 'rst', or 'rst_n' if it is active low",
    );

  const pins: Pin[] = [];
  const connections = module.ports.map((port): Pair => {
    const role = roleOf(port);
    const net = roles.get(role) === port ? nets.get(role) : undefined;
    if (net !== undefined) return [port.name, port.direction === 'input' ? net + sliceOf(port, role) : net];
    pins.push(pinOf(port, `${name}_${port.name}`, module));
    return [port.name, `${name}_${port.name}`];
  });
  const ties = [...nets].flatMap(([role, net]) =>
    Object.entries(DEFAULTS).flatMap(([optional, value]) =>
      optional === role && !roles.has(role) ? [[net, value] as const] : [],
    ),
  );
  return {
    module: module.name,
    name: `${name}_instance`,
    address,
    hasBase: module.hasBaseParameter,
    connections,
    ties,
    master: isMaster ? master : undefined,
    pins,
  };
}

/** Addresses count bytes, so a port `[5:2]` takes just those bits. Verilog itself cuts off what is too high. */
function sliceOf({ range }: Port, role: string): string {
  if (!range || !/adr|dat|sel/.test(role) || !/^\d+$/.test(range[1])) return '';
  const high = /^\d+$/.test(range[0]) ? range[0] : role.endsWith('sel') ? '3' : '31';
  return `[${high}:${range[1]}]`;
}

function pinOf({ name: port, direction, range }: Port, name: string, module: Module): Pin {
  const width = range ? Math.abs(Number(range[0]) - Number(range[1])) + 1 : 1;
  if (Number.isNaN(width))
    throw new InputError(
      `the port '${port}' becomes a pin of the system, so its range must be written in numbers`,
      module.location,
    );
  return { name, direction, width, range: range ? `[${range[0]}:${range[1]}] ` : '' };
}
