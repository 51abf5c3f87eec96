/** TOP.h, the driver for a processor on the same bus, as the data of templates/wishbone/driver.h.njk. */
import { type Cluster, DEFAULT_BASE_ADDRESS } from '../../ir/cluster.js';
import { type DataType, sizeOf } from '../../ir/data-type.js';
import { functionNamed } from '../../ir/traverse.js';
import { hexadecimal } from '../../support/bits.js';
import { harmless } from '../expressions.js';
import { templates } from '../verilog.js';
import { busMapOf } from './bus-map.js';

/** Those that the template gives a meaning to, after the prefix. */
const FIXED_MACROS = ['H', 'BASE_ADDR', 'SPAN', 'READ', 'WRITE', 'IDLE', 'RUNNING', 'DONE', 'TRAPPED'];

export function emitHeader(cluster: Cluster): string {
  const map = busMapOf(cluster);
  const prefix = identifier(map.accelerators[0].name);
  const [freshMacro, freshStem] = [supplyWithout(FIXED_MACROS), supplyWithout([])];
  const macro = (...parts: string[]): string =>
    `${prefix.toUpperCase()}_${freshMacro(identifier(parts.join('_')).toUpperCase())}`;

  const accelerators = map.accelerators.map(({ name, registers, objects }, position) => {
    const { signature } = functionNamed(cluster.accelerators[position].program, name);
    const path = position === 0 ? [] : [name];
    const offsets = registers.map((register, at) => {
      const isParameter = at > 0 && at <= signature.parameters.length;
      return { ...register, macro: macro(...path, ...(isParameter ? ['arg'] : []), register.name) };
    });
    const freshLocal = supplyWithout(['base', 'notify', 'result', 'state']);
    const parameters = signature.parameters.map(({ type }, at) => ({
      ...valueOf(type),
      name: freshLocal(identifier(offsets[at + 1].name)),
      macro: offsets[at + 1].macro,
    }));
    return {
      source: harmless(name),
      stem: freshStem(identifier([prefix, ...path].join('_'))),
      offsets,
      control: offsets[0].macro,
      parameters,
      result: offsets.length > parameters.length + 1 && { ...valueOf(signature.result), macro: offsets.at(-1)?.macro },
      objects: objects
        .filter((_, at) => cluster.accelerators[position].objects[at].object.open)
        .map((object) => ({ ...object, macro: macro(object.name), sizeMacro: macro(object.name, 'size') })),
    };
  });
  return templates()
    .addFilter('hex', (word: number) => `${hexadecimal(word)}u`)
    .render('driver.h.njk', { prefix, PREFIX: prefix.toUpperCase(), base: DEFAULT_BASE_ADDRESS, map, accelerators });
}

function identifier(name: string): string {
  return name.replace(/\W/g, '_');
}

/** Gives identifiers that differ from each other and from `fixed`, by a number where need be. */
function supplyWithout(fixed: readonly string[]): (wish: string) => string {
  const taken = new Set(fixed);
  return (wish) => {
    let name = wish;
    for (let number = 1; taken.has(name); number++) name = `${wish}_${number}`;
    taken.add(name);
    return name;
  };
}

/** A struct is passed by its address, since the header does not know its type. A pointer is a bus address. */
function valueOf(type: DataType): { type: string; isStruct: boolean; size: number } {
  const size = sizeOf(type);
  if (type.kind === 'record') return { type: 'void', isStruct: true, size };
  if (type.kind === 'float') return { type: size === 4 ? 'float' : 'double', isStruct: false, size };
  return { type: `${type.kind === 'integer' && type.signed ? '' : 'u'}int${8 * size}_t`, isStruct: false, size };
}
