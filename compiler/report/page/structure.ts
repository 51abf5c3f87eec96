/** What the design is made of: its modules and who calls whom, its bus, and its memories. */
import type { Diagram } from '../../support/diagram.js';
import type { Area, Bus, BusRange } from '../data.js';
import { count, describeRange, design, hexadecimal, percent, shareOf } from './design.js';
import { bar, type Content, element, picture, section, table } from './dom.js';
import { follow, linkToLine, linkToMachine } from './links.js';

/** The call graph shows the memories too, while that leaves it legible. */
const MOST_MEMORY_LINKS = 16;

export function structureView(): HTMLElement {
  const choose = (id: string): void => {
    const [kind, position] = id.split(' ');
    const place = kind === 'memory' ? design.memories[Number(position)].place : undefined;
    if (kind === 'machine') follow({ kind, machine: Number(position) });
    else if (place) follow({ kind: 'line', place });
  };
  return element(
    'div.document',
    section(
      'Call graph',
      element('p.quiet', 'A function that is not here was inlined.'),
      element('div.plate', picture(callGraph(), choose)),
      modules(),
    ),
    design.bus && section('Bus', element('div.plate', picture(busDiagram(design.bus))), addressMap(design.bus)),
    section('Memory map', design.memories.length > 0 ? memoryMap() : element('p.quiet', 'The cores hold no objects.')),
  );
}

function callGraph(): Diagram {
  const { machines, memories } = design;
  const uses = memories.flatMap(({ users }, memory) =>
    users.map((user) => ({ from: `machine ${user}`, to: `memory ${memory}` })),
  );
  const withMemories = uses.length <= MOST_MEMORY_LINKS;
  const called = new Set(machines.flatMap(({ callees }) => callees));
  const accelerators = new Map(machines.flatMap(({ name }, at) => (called.has(at) ? [] : [[name, `machine ${at}`]])));
  const overBus = machines.flatMap(({ remoteCallees }, at) =>
    remoteCallees.map((name) => ({ from: `machine ${at}`, to: accelerators.get(name) ?? 'bus', label: 'bus' })),
  );
  const elsewhere = { id: 'bus', lines: ['any accelerator', 'by its address'], classes: 'outside' };
  return {
    title: 'The call graph',
    direction: 'right',
    nodes: [
      ...(overBus.some(({ to }) => to === elsewhere.id) ? [elsewhere] : []),
      ...machines.map(({ name, states }, at) => ({
        id: `machine ${at}`,
        lines: [name, count(states.length, 'state')],
        classes: 'header',
      })),
      ...(withMemories ? memories : []).map(({ name, words, width, storage }, at) => ({
        id: `memory ${at}`,
        lines: [name, `${words} × ${width} ${storage}`],
        classes: 'memory',
      })),
    ],
    edges: [
      ...machines.flatMap(({ callees }, at) =>
        callees.map((callee) => ({ from: `machine ${at}`, to: `machine ${callee}` })),
      ),
      ...overBus,
      ...(withMemories ? uses : []),
    ],
  };
}

function numbers(...amounts: readonly (number | string)[]): Content {
  return amounts.map((amount) =>
    element('td.number', typeof amount === 'string' ? amount : amount > 0 && count(amount)),
  );
}

function modules(): HTMLElement {
  const profiled = design.simulation?.lines !== undefined;
  const rows = design.machines.map(({ place, states, latency, area }, position) => {
    const cycles = states.reduce((sum, state) => sum + (state.cycles?.[1] ?? 0), 0);
    return element(
      'tr',
      element('td', linkToMachine(position)),
      element('td', linkToLine(place, position)),
      numbers(states.length, describeRange(latency), area.lut, area.ff, area.dsp),
      profiled && numbers(states[0].cycles?.[0] ?? 0, cycles, percent(shareOf(cycles))),
    );
  });
  const headings = [
    'Function',
    'Source',
    '#States',
    '#Cycles a call',
    '#LUTs, est.',
    '#Flip-flops, est.',
    '#DSPs, est.',
  ];
  return table([...headings, ...(profiled ? ['#Calls', '#Own cycles', '#Share'] : [])], rows);
}

function busDiagram({ span, accelerators }: Bus): Diagram {
  const digits = (span - 1).toString(16).length;
  return {
    title: 'The bus',
    nodes: [
      { id: 'slave', lines: ['wbs_*', 'from the host'], classes: 'outside' },
      { id: 'bus', lines: ['Wishbone interconnect', `${count(span, 'byte')} from BASE_ADDR`] },
      { id: 'master', lines: ['wbm_*', 'to all other addresses'], classes: 'outside' },
      ...accelerators.map(({ name, offset, size, objects }, at) => ({
        id: String(at),
        lines: [
          name,
          `${hexadecimal(offset, digits)} – ${hexadecimal(offset + size - 1, digits)}`,
          count(objects.length, 'object'),
        ],
        classes: 'header',
      })),
    ],
    edges: [
      { from: 'slave', to: 'bus' },
      { from: 'bus', to: 'master' },
      ...accelerators.flatMap((_, at) => [
        { from: 'bus', to: String(at) },
        { from: String(at), to: 'bus' },
      ]),
    ],
  };
}

function addressMap({ span, accelerators }: Bus): HTMLElement {
  const row =
    (owner: string, kind: string) =>
    ({ name, offset, size }: BusRange): HTMLElement =>
      element(
        'tr',
        element('td', element('code', hexadecimal(offset, (span - 1).toString(16).length))),
        numbers(size),
        element('td', owner),
        element('td', element('code', name), ' ', element('span.quiet', kind)),
        element('td.map', bar(size / span, offset / span, kind === 'object' ? '.memory' : '')),
      );
  const rows = accelerators.map(({ name, registers, objects }) => [
    registers.map(row(name, 'register')),
    objects.map(row(name, 'object')),
  ]);
  return table(['Offset', '#Bytes', 'Accelerator', 'Holds', 'Place in the span'], rows);
}

function memoryMap(): HTMLElement {
  const memories = design.memories.toSorted((a, b) => b.address - a.address);
  const start = memories[memories.length - 1].address;
  const span = memories.reduce((end, { address, bytes }) => Math.max(end, address + bytes), start + 1) - start;
  const costOf = ({ bram, lut, ff }: Area): string =>
    bram > 0 ? count(bram, 'block') : lut > 0 ? count(lut, 'LUT') : ff > 0 ? count(ff, 'flip-flop') : '';
  const rows = memories.map(({ name, place, address, bytes, words, width, storage, ports, area, users }) =>
    element(
      'tr',
      element('td', element('code', hexadecimal(address))),
      element('td.map', bar(bytes / span, (address - start) / span, '.memory')),
      element('td.name', element('code', name), ' ', linkToLine(place)),
      numbers(`${count(words)} × ${width}`),
      element('td.tight', storage),
      element('td.tight', ports),
      numbers(costOf(area)),
      design.machines.length > 1 &&
        element(
          'td.name',
          users.map((user, at) => [at > 0 && ', ', linkToMachine(user)]),
        ),
    ),
  );
  const headings = ['Address', 'Place', 'Object', '#Words × bits', 'Stored in', 'Ports', '#Cost, est.'];
  return table([...headings, ...(design.machines.length > 1 ? ['Used by'] : [])], rows);
}
