/**
 * Plans the part of the test bench that traces the Verilog: the data of templates/bench/trace.v.njk. It looks at the
 * design's own signals and memories, so it tells what the Verilog does, whatever the compiler meant it to.
 */
import { type Origin, originOf } from '../analysis/origins.js';
import type { Holder } from '../backend/holders.js';
import type { WriterLinks } from '../backend/links.js';
import type { Compilation } from '../driver/compile.js';
import { wordWidth } from '../ir/memory-object.js';
import { functionNamed } from '../ir/traverse.js';
import { groupBy, lookup, obtain, range } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Variable } from './format.js';
import { isHeldIn } from './observe.js';
import { homesOf } from './registers.js';
import { significantBits, type Subject } from './variables.js';
import { Places, traceHeader } from './writer.js';

export interface Monitor {
  /** What the trace begins with. */
  readonly header: string;
  /** In the order in which the accesses of one cycle happen. */
  readonly watches: readonly Watch[];
  /** Those of locals, whose changes are traced. */
  readonly registers: readonly { readonly variable: number; readonly signal: string; readonly width: number }[];
  /** The numbers of the variables, for the ports that are traced. */
  readonly ports: Partial<Record<'return' | 'trap' | 'outside', number>>;
  /** The bits of the result that are no padding, in hexadecimal. */
  readonly resultMask: string;
}

/** One kind of access through one port. Its expressions are taken before the clock edge, but for `after`. */
interface Watch {
  readonly kind: 'r' | 'w';
  readonly variable: number;
  readonly when: string;
  readonly address: string;
  readonly mask: string;
  readonly before: string;
  /** The word that was read, or that is now stored; for a `memory`, still to be indexed. */
  readonly after?: { readonly signal: string; readonly isMemory: boolean };
  /** What leads from a bank's index back to the C's, in that order, and the top bit of a word that is to be extended. */
  readonly cuts: Origin['cuts'];
  readonly signBit?: number;
  readonly units: readonly { readonly low: number; readonly width: number }[];
  /** The place of the access in each state. */
  readonly places: readonly { readonly state: string; readonly place: number }[];
}

/** Subjects of which the hardware has nothing left are not in the trace. */
export function planMonitor(
  compilation: Compilation,
  subjects: readonly Subject[],
  keeps: (subject: Subject) => Variable['keeps'],
): Monitor {
  const { cluster, top, optimised } = compilation;
  const cores = cluster?.accelerators.map(({ instance, core }) => ({ core, path: `dut.${instance}.core.` })) ?? [
    { core: top, path: 'dut.' },
  ];
  const holders = groupBy(
    cores.flatMap(({ core, path }) => core.holders.map((holder) => ({ holder, path }))),
    ({ holder }) => originOf(holder.object).whole.name,
  );
  const locals = subjects.flatMap((subject) => (subject.kind === 'local' ? subject.local : []));
  const homes = groupBy(locals.length > 0 ? homesOf(compilation, locals) : [], ({ local }) => local);
  let declarations = '';
  const placesOf = statePlaces(compilation, cores[0].path, new Places((line) => (declarations += line)));

  const variables: Variable[] = [];
  const watches: Watch[] = [];
  const registers: Monitor['registers'][number][] = [];
  const ports: Monitor['ports'] = {};
  for (const subject of subjects) {
    const variable = variables.length;
    let { width } = subject.variable;
    if (subject.kind === 'object') {
      const own = (holders.get(subject.object.name) ?? []).filter(({ holder }) => isHeldIn(subject, holder.object));
      if (own.length === 0) continue;
      for (const { holder, path } of own) {
        const origin = originOf(holder.object);
        const units = range(wordWidth(origin.whole) / width).map((lane) => ({ low: lane * width, width }));
        for (const watch of watchesOf(holder, path)) {
          const places = path === cores[0].path ? placesOf(holder.object.name, watch.kind) : [];
          const signBit = origin.extension === 'sext' ? origin.bits - 1 : undefined;
          watches.push({ ...watch, variable, units, places, cuts: origin.cuts.toReversed(), signBit });
        }
      }
    } else if (subject.kind === 'local') {
      const own = (homes.get(subject.local) ?? []).filter(({ isCopy }, _, [first]) => isCopy === first.isCopy);
      if (own.length === 0) continue;
      width = own.reduce((widest, home) => Math.max(widest, home.width), 1);
      for (const home of own) registers.push({ variable, signal: cores[0].path + home.signal, width: home.width });
    } else ports[subject.kind] = variable;
    const notation = width === subject.variable.width ? subject.variable.notation : undefined;
    variables.push({ ...subject.variable, width, notation, keeps: keeps(subject) });
  }
  const resultMask = significantBits(functionNamed(optimised, optimised.top).signature.result).toString(16);
  return { header: traceHeader(variables) + declarations, watches, registers, ports, resultMask };
}

function watchesOf(holder: Holder, path: string): Omit<Watch, 'variable' | 'units' | 'places' | 'cuts'>[] {
  const write = (writer: WriterLinks | undefined, address: string): ReturnType<typeof watchesOf> => {
    if (!writer) return [];
    const after =
      holder.signal === undefined ? undefined : { signal: path + holder.signal, isMemory: holder.kind === 'memory' };
    const mask = writer.mask ? path + writer.mask.name : "8'hff";
    return [{ kind: 'w', when: path + writer.strobe.name, address, mask, before: path + writer.data.name, after }];
  };
  if (holder.kind === 'register') return write(holder.writer, String(holder.index));
  const reads = (forwarded: boolean): ReturnType<typeof watchesOf> =>
    holder.ports.flatMap(({ address, reader }) => {
      if (!reader || (forwarded && reader.forward === undefined)) return [];
      const forwarding = reader.forward === undefined ? '' : ` & ${forwarded ? '' : '!'}${path}${reader.forward}`;
      const after = { signal: path + reader.output, isMemory: false };
      return {
        kind: 'r',
        when: path + reader.enable + forwarding,
        address: path + address,
        mask: "8'hff",
        before: '0',
        after,
      };
    });
  return [
    ...reads(false),
    ...holder.ports.flatMap(({ writer, address }) => write(writer, path + address)),
    ...reads(true),
  ];
}

/** A state that accesses an object from several lines gives no place: the C's own trace has the right one. */
function statePlaces(
  { schedules, legend }: Compilation,
  path: string,
  places: Places,
): (object: string, kind: Watch['kind']) => Watch['places'] {
  const sites = new Map<string, { state: string; location?: SourceLocation }[]>();
  for (const { machine } of schedules) {
    const { instance, states } = lookup(legend.functions, machine.name);
    for (const { name, actions } of machine.states) {
      const signal = states.get(name);
      const accesses = actions.filter((action) => action.kind === 'read' || action.kind === 'write');
      for (const [key, [{ location }, ...others]] of groupBy(accesses, ({ kind, object }) => `${kind[0]} ${object}`)) {
        if (signal !== undefined && others.every((other) => other.location?.line === location?.line))
          obtain(sites, key, () => []).push({ state: `${path}${instance}.${signal}`, location });
      }
    }
  }
  return (object, kind) =>
    (sites.get(`${kind} ${object}`) ?? []).map(({ state, location }) => ({ state, place: places.numberOf(location) }));
}
