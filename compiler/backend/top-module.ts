/**
 * The top module, as the data of templates/design/top.v.njk: the ports of the minimal interface, the program's
 * storage, and one instance of each function's module.
 */
import type { Program } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { groupBy, lookup } from '../support/collections.js';
import type { Batch } from './batches.js';
import { exportOf } from './exports.js';
import { anyOf, literal, type Port, type Signal } from './expressions.js';
import type { FunctionModule } from './function-module.js';
import { holdersOf } from './holders.js';
import type { Links } from './links.js';
import { ramPortsOf } from './ram-ports.js';
import type { Instance } from './scope.js';
import {
  batchesOfStorage,
  type StoredMemory,
  storedMemory,
  type StoredPort,
  type StoredWord,
  storedWord,
} from './storage.js';
import type { TopInterface } from './top-interface.js';

export interface TopModule {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly nets: readonly Signal[];
  readonly assignments: readonly { readonly name: string; readonly expression: string }[];
  readonly words: readonly StoredWord[];
  readonly memories: readonly StoredMemory[];
  /** Where there are many, all of those but the block RAMs. */
  readonly storageBatches: readonly Batch<StoredWord | StoredMemory>[];
  /** The reading ports of RAMs that lie outside. */
  readonly ramReaders: readonly StoredPort[];
  readonly instances: readonly Instance[];
  /** Wires that exist in simulation alone. */
  readonly probes: readonly (Signal & { readonly expression: string })[];
}

/** `functions` has the module of each function, by the function's name. */
export function topModuleOf(
  name: string,
  program: Program,
  functions: ReadonlyMap<string, FunctionModule>,
  links: Links,
): { module: TopModule; top: TopInterface } {
  const { identifiers } = links;
  const own = lookup(links.functions, program.top);
  const exports = links.exported.map((object) => exportOf(objectNamed(program, object), links));
  const { rams, readers: ramReaders, ...ram } = ramPortsOf(program, links);
  // Nothing reads the pointer to an array that has RAM ports.
  const pointers = new Map(rams.map(({ position }) => [own.parameters[position].name, own.parameters[position]]));
  const ports = [
    ...portsOf(program, links).filter((port) => !pointers.has(port.name)),
    ...ram.ports,
    ...exports.flatMap((exported) => exported.ports),
  ];
  const nets = new Map<string, Signal>(pointers);
  const assignments = [
    { name: 'done_port', expression: links.canTrap ? `${own.done.name} | trap_port` : own.done.name },
    ...exports.map(({ answer }) => answer),
    ...ram.assignments,
    ...Array.from(pointers.values(), (pointer) => ({ name: pointer.name, expression: literal(0, pointer.width) })),
  ];
  const drivers = groupBy(
    [...functions.values(), ...exports].flatMap(({ outputs }) => outputs),
    ({ link }) => link,
  );
  const requests = new Map<object, string>();
  for (const [link, outputs] of drivers) {
    nets.set(link.name, link);
    if (outputs.length === 1) continue;
    const parts = outputs.map((output, position) => {
      const part = identifiers.fresh(`${link.name}_${position + 1}`);
      nets.set(part, { name: part, width: link.width });
      requests.set(output, part);
      return part;
    });
    assignments.push({ name: link.name, expression: anyOf(parts) });
  }
  for (const output of exports.flatMap(({ outputs }) => outputs))
    assignments.push({ name: requests.get(output) ?? output.link.name, expression: output.expression });
  // A function that nothing calls any more is never started.
  for (const link of [...links.functions.values()].flatMap((fn) => (fn === own ? [] : [fn.start, ...fn.parameters])))
    if (!drivers.has(link)) {
      nets.set(link.name, link);
      assignments.push({ name: link.name, expression: literal(0, link.width) });
    }
  for (const port of ports) nets.delete(port.name);

  const instances = [...functions].map(([source, module]) => ({
    module: module.name,
    name: identifiers.fresh(`${source}_function`),
    parameters: [...links.addresses.values()].map((parameter) => [parameter, parameter] as const),
    connections: [
      ['clock', 'clock'] as const,
      ['reset', links.canTrap ? 'reset | trap_port' : 'reset'] as const,
      ...module.inputs.map((link) => [link.name, link.name] as const),
      ...module.outputs.map((output) => [output.link.name, requests.get(output) ?? output.link.name] as const),
    ],
  }));
  const traps = [...functions].flatMap(([source, { trap }], position) => {
    const signal = lookup(links.functions, source).trap;
    return trap && signal ? { ...trap, signal: signal.name, instance: instances[position].name } : [];
  });
  if (links.canTrap) assignments.push({ name: 'trap_port', expression: anyOf(traps.map(({ signal }) => signal)) });
  const probes = (
    links.canTrap
      ? ([
          ['reason', 3],
          ['code', 32],
        ] as const)
      : []
  ).map(([part, width]) => ({
    name: identifiers.fresh(`trap_${part}`),
    width,
    expression: anyOf(traps.map((trap) => `(${trap.signal} ? ${trap.instance}.${trap[part]} : ${literal(0, width)})`)),
  }));

  const words = [...links.words.values()].map(storedWord);
  const memories = [...links.memories.values()].flatMap((memory) =>
    memory.object.parameter === undefined ? storedMemory(memory, links) : [],
  );
  const storageBatches = batchesOfStorage(words, memories, links);
  const top: TopInterface = {
    module: name,
    parameters: own.parameters.map(({ name: port, width }) => ({ port, width })),
    resultWidth: own.result?.width ?? 0,
    trap: links.canTrap ? { reasonSignal: probes[0].name, codeSignal: probes[1].name } : undefined,
    reachesOutside: links.outside !== undefined,
    usesByteLanes: links.usesByteLanes,
    exportInputs: exports.flatMap((exported) => exported.ports).filter(({ direction }) => direction === 'input'),
    rams,
    waitCalls: [...links.waitCalls.values()],
    addressParameters: links.addresses,
    storage: openStorage(links),
    holders: holdersOf(links),
  };
  return {
    module: {
      name,
      ports,
      nets: [...nets.values()],
      assignments,
      words,
      memories,
      storageBatches,
      ramReaders,
      instances,
      probes,
    },
    top,
  };
}

function portsOf({ top }: Program, { functions, canTrap, outside, waitCalls }: Links): Port[] {
  const { start, parameters, result } = lookup(functions, top);
  const bit = (name: string): Signal => ({ name, width: 1 });
  const port = (direction: Port['direction'], signal: Signal | false | undefined, meaning: string): Port[] =>
    signal ? [{ ...signal, direction, meaning }] : [];
  return [
    port('input', bit('clock'), 'rising edge'),
    port('input', bit('reset'), 'synchronous, active high'),
    port('input', start, 'high for one cycle while idle'),
    parameters.flatMap((parameter) => port('input', parameter, 'stable until done_port')),
    port('output', bit('done_port'), 'high for one cycle'),
    port('output', result, 'valid with done_port'),
    port('output', canTrap && bit('trap_port'), 'valid with done_port'),
    port('output', outside?.load, 'a read of outside memory, held until M_DataRdy'),
    port('output', outside?.store, 'a write of outside memory, held until M_DataRdy'),
    port('output', outside?.address, 'in bytes'),
    port('output', outside?.data, 'in the low bits'),
    port('output', outside?.size, 'in bits'),
    port('input', outside?.answer, 'in the low bits, valid with M_DataRdy'),
    port('input', outside?.ready, "in the request's own cycle or a later one"),
    ...[...waitCalls.values()].flatMap((call) => [
      port('output', call.start, 'starts a call over the bus'),
      call.parameters.flatMap((parameter) => port('output', parameter, 'stable until the call is done')),
      port('input', call.done, 'high for one cycle'),
      port('input', call.result, 'valid once the call is done'),
    ]),
  ].flat();
}

function openStorage({ words, memories }: Links): TopInterface['storage'] {
  const stored = [
    ...[...words.values()].map(({ object, output }) => ({ object, signal: output.name, indexed: false })),
    ...[...memories.values()].map(({ object, name }) => ({ object, signal: name, indexed: true })),
  ];
  return new Map(
    stored
      .filter(({ object }) => object.open && object.parameter === undefined)
      .map(({ object, ...place }) => [object.name, place]),
  );
}
