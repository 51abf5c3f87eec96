/** Writes a cluster as one self-contained file of Verilog-2005: the buses, each accelerator's wrapper, and its core. */
import type { AddressRange } from '../../cluster/reserved-addresses.js';
import { type Accelerator, type Cluster, DEFAULT_BASE_ADDRESS, entryOf, offsetOf } from '../../ir/cluster.js';
import type { External } from '../../ir/program.js';
import { ceilLog2 } from '../../support/bits.js';
import { lookup, obtain } from '../../support/collections.js';
import type { Goals } from '../../support/goals.js';
import { harmless, literal } from '../expressions.js';
import { Identifiers } from '../identifiers.js';
import type { TopInterface } from '../top-interface.js';
import { librarySource, type Setting, templates } from '../verilog.js';
import { type Wrapper, wrapperOf } from './accelerator.js';
import { type BusMap, busMapOf } from './bus-map.js';

/** What a test bench must know about an emitted cluster. */
export interface ClusterInterface {
  readonly module: string;
  /** For each `extern` object, and the entry of each accelerator elsewhere, the parameter that holds its address. */
  readonly addressParameters: ReadonlyMap<string, string>;
  /** In the order of the map. Each has an instance `core`, and an array `memory` if it has objects. */
  readonly accelerators: readonly { readonly instance: string; readonly core: TopInterface }[];
  readonly map: BusMap;
}

/** In cycles: a second at the default clock. */
const DEFAULT_CALL_TIMEOUT = 100_000_000;

interface Cores {
  /** Writes the accelerator at a position, in a given setting. */
  readonly emit: (position: number, setting: Setting) => Promise<{ verilog: string; top: TopInterface }>;
  /** Once all are written: the addresses at which the cluster must not start. */
  readonly reservedAddresses: () => AddressRange | undefined;
}

/** `externals` are those of the whole program. */
export async function emitCluster(
  cluster: Cluster,
  externals: readonly External[],
  goals: Goals,
  { emit, reservedAddresses }: Cores,
): Promise<{ verilog: string; cluster: ClusterInterface }> {
  const source = cluster.accelerators[0].program.top;
  const moduleNames = new Identifiers();
  const name = moduleNames.exact(source);
  const library = new Map<string, string>();
  const libraryModule = (file: string): string => obtain(library, file, () => moduleNames.exact(`${source}_${file}`));

  const identifiers = new Identifiers();
  const addressParameters = new Map<string, string>();
  const parameters = [
    { name: 'BASE_ADDR', value: literal(DEFAULT_BASE_ADDRESS, 32) },
    { name: 'CALL_TIMEOUT', value: `32'd${DEFAULT_CALL_TIMEOUT}` },
    ...externals.map((external) => {
      const parameter = identifiers.fresh(`${external.name}_ADDRESS`);
      addressParameters.set(external.kind === 'object' ? external.name : entryOf(external.name), parameter);
      return { name: parameter, value: literal(external.kind === 'object' ? external.defaultAddress : 0, 32) };
    }),
  ];
  const addressOf = (user: Accelerator, named: string): string => {
    const symbol = cluster.remote.has(named) ? entryOf(named) : named;
    const offset = offsetOf(cluster, user, symbol);
    return offset === undefined ? lookup(addressParameters, symbol) : `BASE_ADDR + 32'h${offset.toString(16)}`;
  };

  const accelerators: (Wrapper & Record<'name' | 'instance', string>)[] = [];
  const cores: string[] = [];
  for (const [position, accelerator] of cluster.accelerators.entries()) {
    const instance = identifiers.fresh(`${accelerator.program.top}_accelerator`);
    const stem = `${source}_${identifiers.fresh(`${accelerator.program.top}_core`)}`;
    const { verilog, top } = await emit(position, { stem, moduleNames });
    const wrapper = wrapperOf(accelerator, top, (symbol) => addressOf(accelerator, symbol), goals);
    accelerators.push({ ...wrapper, name: moduleNames.exact(`${source}_${instance}`), instance });
    cores.push(verilog);
  }

  const map = busMapOf(cluster);
  const reserved = reservedAddresses();
  const digits = (map.span - 1).toString(16).length;
  const verilog = templates()
    .addFilter('hex', (offset: number) => `0x${offset.toString(16).padStart(digits, '0')}`)
    .addFilter('harmless', harmless)
    .render('cluster.v.njk', {
      name,
      source: harmless(source),
      parameters,
      map,
      reserved: reserved && { first: reserved.first.toString(16), last: reserved.last.toString(16) },
      spanBits: ceilLog2(map.span),
      offsets: cluster.accelerators.map(({ offset }) => literal(offset, 32)),
      masks: cluster.accelerators.map(({ size }) => literal(2 ** 32 - size, 32)),
      accelerators,
      intercon: libraryModule('wishbone_intercon'),
      modules: {
        control: libraryModule('wishbone_control'),
        lanes: accelerators.some(({ core }) => core.usesByteLanes) && libraryModule('wishbone_lanes'),
        waitCall: accelerators.some(({ calls }) => calls.length > 0) && libraryModule('wait_call'),
      },
      library: Array.from(library.keys(), (file) => librarySource(file, libraryModule)),
      cores,
    });
  const instances = accelerators.map(({ instance, core }) => ({ instance, core }));
  return { verilog, cluster: { module: name, addressParameters, accelerators: instances, map } };
}
