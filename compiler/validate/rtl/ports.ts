/** The ports of the top module. The interface fixes their names, so the legend has only those of parameters and calls. */
import type { System } from '../../fsmd/fsmd.js';
import type { CallPorts, Legend } from '../../fsmd/legend.js';
import { indexWidth, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { POINTER_WIDTH } from '../../ir/operand.js';
import { byName, lookup } from '../../support/collections.js';
import type { Circuit } from './circuit.js';
import type { Input } from './parts.js';
import { type Bits, recognise } from './yosys.js';

export interface Ports {
  readonly reset: Input;
  readonly start: Input;
  readonly parameters: readonly Input[];
  /** For each `extern` object. They stand for module parameters, and never change. */
  readonly addresses: ReadonlyMap<string, Input>;
  readonly done: Bits;
  readonly result?: Bits;
  readonly trap?: Bits;
  readonly outside?: Readonly<Record<'load' | 'store' | 'address' | 'data' | 'size', Bits>> &
    Readonly<Record<'answer' | 'ready', Input>>;
  readonly waitCalls: ReadonlyMap<string, RemoteFunction>;
  readonly exports: readonly Export[];
}

export type RemoteFunction = CallPorts<Bits, Input>;

/** An object of one word has neither an address nor a strobe for reading. */
export interface Export {
  readonly object: MemoryObject;
  readonly address?: Input;
  readonly read?: Input;
  readonly write?: { readonly strobe: Input; readonly data: Input };
  readonly answer: Bits;
}

export function portsOf(circuit: Circuit, system: System, legend: Legend): Ports {
  const top = lookup(byName(system.machines), system.top);
  const unclaimed = new Set(Object.keys(circuit.netlist.ports).filter((name) => name !== 'clock'));
  const claim = (name: string, direction: 'input' | 'output', width: number): Bits => {
    recognise(unclaimed.delete(name), `no port '${name}'`);
    return circuit.port(name, direction, width);
  };
  const output = (name: string, width: number): Bits => claim(name, 'output', width);
  const input = (name: string, width: number): Input => {
    const [node] = circuit.sourcesOf(claim(name, 'input', width));
    recognise(node.kind === 'input', `a driver for the input '${name}'`);
    return node;
  };

  const parameters = top.parameters.map(({ width }, position) => {
    const [port, name] = [
      legend.parameters.at(position) ?? '',
      top.signature.parameters[position].name || `arg${position}`,
    ];
    recognise(stemOf(port) === stemOf(name), `the port '${port}' for the parameter '${name}'`);
    return input(port, width);
  });
  const waitCalls = Array.from(legend.waitCalls, ([callee, call]): [string, RemoteFunction] => [
    callee,
    {
      start: output(call.start.name, 1),
      parameters: call.parameters.map(({ name, width }) => output(name, width)),
      done: input(call.done.name, 1),
      result: call.result && input(call.result.name, call.result.width),
    },
  ]);
  const exportOf = (object: MemoryObject): Export => {
    const stem = (part: string): string => stemOf(`${object.name}_${part}`);
    const name = (part: string): string => [...unclaimed].find((port) => stemOf(port) === stem(part)) ?? stem(part);
    const width = wordWidth(object);
    return {
      object,
      ...(wordCount(object) > 1 && { address: input(name('address'), indexWidth(object)), read: input(name('oe'), 1) }),
      write: object.readOnly ? undefined : { strobe: input(name('we'), 1), data: input(name('wdata'), width) },
      answer: output(name('rdata'), width),
    };
  };
  const ports = {
    reset: input('reset', 1),
    start: input('start_port', 1),
    parameters,
    addresses: new Map(Array.from(legend.addresses, ([object, name]) => [object, input(name, POINTER_WIDTH)])),
    done: output('done_port', 1),
    result: top.resultWidth > 0 ? output('return_port', top.resultWidth) : undefined,
    trap: unclaimed.has('trap_port') ? output('trap_port', 1) : undefined,
    outside: unclaimed.has('M_DataRdy')
      ? {
          load: output('Mout_oe_ram', 1),
          store: output('Mout_we_ram', 1),
          address: output('Mout_addr_ram', 32),
          data: output('Mout_Wdata_ram', 32),
          size: output('Mout_data_ram_size', 6),
          answer: input('M_Rdata_ram', 32),
          ready: input('M_DataRdy', 1),
        }
      : undefined,
    waitCalls: new Map(waitCalls),
    exports: system.objects.filter(({ name }) => legend.exported.includes(name)).map(exportOf),
  };
  recognise(unclaimed.size === 0, `the unknown port ${[...unclaimed].join(', ')}`);
  return ports;
}

/** A port has its parameter's name, with underscores for what Verilog forbids and after a name that is taken. */
function stemOf(name: string): string {
  return name.replace(/\W/g, '_').replace(/_+$/, '');
}
