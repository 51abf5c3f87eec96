/** Generates the Verilog test bench for a recording, and runs it in a temporary folder. */
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { TopInterface } from '../../backend/top-interface.js';
import { librarySource } from '../../backend/verilog.js';
import type { ClusterInterface } from '../../backend/wishbone/cluster.js';
import { busWordsFor } from '../../ir/cluster.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { lookup } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import { templatesIn } from '../../support/templates.js';
import { withScratchFolder } from '../../support/tools.js';
import type { Monitor } from '../../trace/monitor.js';
import type { Recording } from '../recording.js';
import { partsOfGlobals } from './own-globals.js';
import { buildScript, type SettableGlobal } from './script.js';
import { runSimulator, type Simulator } from './simulators.js';
import { CALL_MARK, readTranscript, type Transcript } from './transcript.js';
import { baseAddressFor, globalsOnBus, hostDataFor, withInterpreterAddresses } from './wishbone.js';

export interface Bench {
  readonly verilog: string;
  readonly top: TopInterface;
  /** Present under the Wishbone interface; `top` is then the core of the top function. */
  readonly cluster?: ClusterInterface;
  /** The design's objects, as the Verilog holds them. */
  readonly objects: readonly MemoryObject[];
  readonly recording: Recording;
  readonly cycleLimits: readonly number[];
  readonly expectedCycles: number;
  readonly waitStates: number;
  readonly seed: number;
  readonly vcd?: string;
  /** Conditions on the design's signals, whose cycles are to be counted. */
  readonly counted?: readonly string[];
  /** After `mostAccesses` the bench stops, as it does when a call takes too long. */
  readonly trace?: Monitor & { readonly file: string; readonly mostAccesses?: number };
}

/** Neither the bench nor its monitor of the bus may have the name of the design's top module. */
export function benchModuleFor(design: string): string {
  return design === 'tb' || design === 'tb_monitor' ? 'tb_' : 'tb';
}

export function runBench(bench: Bench, simulator: Simulator): Promise<Transcript> {
  const { top, cluster, recording, vcd, trace } = bench;
  const globals = cluster ? globalsOnBus(cluster, recording) : globalsInStorage(bench);
  const script = buildScript(recording.calls, bench.cycleLimits, globals, top);
  const benchModule = benchModuleFor((cluster ?? top).module);
  return withScratchFolder(async (folder) => {
    const inFolder = (name: string): string => path.join(folder, name);
    await writeFile(inFolder('design.v'), bench.verilog);
    await writeFile(inFolder('bench.v'), renderBench(bench, benchModule, globals, script.length));
    await writeFile(inFolder('script.hex'), script.map((word) => `${word.toString(16)}\n`).join(''));
    if (trace) await writeFile(inFolder('trace.txt'), trace.header);
    const stdout = await runSimulator(simulator, {
      folder,
      benchModule,
      waves: vcd !== undefined,
      cycles: bench.expectedCycles,
    });
    const deliver = (name: string, what: string, file: string): Promise<void> =>
      copyFile(inFolder(name), file).catch((error: NodeJS.ErrnoException) => {
        throw new InputError(`cannot write ${what} to ${file} (${error.code})`);
      });
    if (vcd !== undefined) await deliver('waves.vcd', 'the waves', vcd);
    if (trace) await deliver('trace.txt', 'the trace', trace.file);
    const parts = partsOfGlobals(recording.shownGlobals, top, cluster);
    const counts = bench.counted && (await readFile(inFolder('counts.txt'), 'latin1')).trim().split('\n').map(Number);
    const transcript = {
      counts,
      ...readTranscript(await readFile(inFolder('findings.txt'), 'latin1'), stdout, top.resultWidth > 0, parts),
    };
    return cluster
      ? withInterpreterAddresses(transcript, recording, cluster, baseAddressFor(cluster, recording))
      : transcript;
  });
}

function globalsInStorage({ objects, top: { storage } }: Bench): SettableGlobal[] {
  return objects
    .filter(({ name }) => storage.has(name))
    .map(({ name, wordBytes }) => ({ name, wordBytes, ...lookup(storage, name), firstIndex: 0 }));
}

function renderBench(bench: Bench, module: string, globals: readonly SettableGlobal[], scriptLength: number): string {
  const { cluster, recording } = bench;
  const top = { ...bench.top, ...cluster };
  const relocated = [...recording.addresses].filter(([name]) => top.addressParameters.has(name));
  return templatesIn('bench').render('bench.v.njk', {
    module,
    host: cluster ? 'wishbone-host.v.njk' : 'minimal-host.v.njk',
    bus: cluster && hostDataFor(cluster, baseAddressFor(cluster, recording)),
    monitor: cluster ? librarySource('wishbone_monitor', () => `${module}_monitor`) : '',
    top,
    parameters: top.parameters.map((parameter, at) => ({
      ...parameter,
      words: busWordsFor(parameter.width),
      hasRam: top.rams.some(({ position }) => position === at),
    })),
    overrides: relocated.map(([name, address]) => ({ name: lookup(top.addressParameters, name), address })),
    globals,
    resultWidth: Math.max(1, top.resultWidth),
    calls: recording.calls.length,
    scriptLength,
    waitStates: bench.waitStates,
    seed: bench.seed >>> 0,
    waves: bench.vcd !== undefined,
    counted: bench.counted ?? [],
    mark: CALL_MARK,
    trace: bench.trace ?? false,
    ownGlobals: partsOfGlobals(recording.shownGlobals, bench.top, cluster),
  });
}
