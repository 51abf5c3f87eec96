/** The Wishbone interface: the program is parted into accelerators, and each is compiled and proved on its own. */
import type { Setting } from '../backend/verilog.js';
import { type ClusterInterface, emitCluster } from '../backend/wishbone/cluster.js';
import { emitHeader } from '../backend/wishbone/header.js';
import { partition } from '../cluster/partition.js';
import { reservedAddresses } from '../cluster/reserved-addresses.js';
import type { Program } from '../ir/program.js';
import { checkCluster } from '../validate/cluster.js';
import { verdictOfCheck } from '../validate/verdict.js';
import type { Context } from './context.js';
import { buildCore, type Core } from './core.js';
import type { Stage } from './stages.js';

/** The core is the top function's, but the Verilog is the whole cluster's. */
export interface BuiltCluster extends Core {
  readonly cluster: ClusterInterface;
  /** One for each accelerator, in order. */
  readonly cores: readonly Core[];
  /** The text of TOP.h. */
  readonly header: string;
  /** None where the cores need the bus to reach each other or their objects, so that no stage can run alone. */
  readonly stages: readonly Stage[];
}

export async function buildCluster(whole: Program, context: Context): Promise<BuiltCluster> {
  const { ledger, history } = context;
  const { cluster, certificate } = partition(whole);
  await ledger.admits({ pass: 'hwcall', function: whole.top, ifUnproved: 'keep' }, () =>
    verdictOfCheck(checkCluster(whole, cluster, certificate)),
  );
  const goals = { ...context.goals, isBehindBus: true };
  const cores: Core[] = [];
  const emit = async (position: number, setting: Setting): Promise<Core> => {
    const { program } = cluster.accelerators[position];
    history.dump('hwcall', program);
    return (cores[position] = await buildCore(program, { ...context, goals }, setting));
  };
  const references = (): Program[] => cores.map(({ reference }) => reference);
  const emitted = await emitCluster(cluster, whole.externals, goals, {
    emit,
    reservedAddresses: () => reservedAddresses(cluster, certificate, references()),
  });
  const standsAlone = cluster.remote.size === 0 && cluster.accelerators[0].objects.length === 0;
  return { ...cores[0], ...emitted, cores, header: emitHeader(cluster), stages: standsAlone ? history.stages : [] };
}
