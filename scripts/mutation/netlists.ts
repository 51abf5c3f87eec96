/** Faults planted in the structure of a netlist, as a binder might make them. */
import type { Module, Multiplexer, Register } from '../../compiler/bind/netlist.js';
import type { Random } from '../../compiler/support/random.js';
import { nearby, RUN_FAULTS } from './actions.js';

type NetlistFault = (module: Module, random: Random) => Module | undefined;

export const NETLIST_FAULTS: Readonly<Record<string, NetlistFault>> = {
  ...Object.fromEntries(
    ['operator', 'sign', 'constant', 'swapped operands'].map((name) => [`${name} of a cell`, inCell(name)]),
  ),
  'swapped arms': (module, random) => {
    const swap = (arms: Multiplexer): Multiplexer | undefined => {
      const [a, b] = [random.below(arms.length), random.below(arms.length)];
      return a === b
        ? undefined
        : arms.with(a, { ...arms[a], value: arms[b].value }).with(b, { ...arms[b], value: arms[a].value });
    };
    return random.chance(0.5)
      ? change(module, 'registers', random, (register) => withPart(register, 'input', swap(register.input)))
      : change(module, 'memoryPorts', random, (port) => withPart(port, 'address', swap(port.address)));
  },
  'lost enable': (module, random) =>
    change(module, 'registers', random, (register) =>
      withPart(register, 'enable', withoutMoment(register.enable, random)),
    ),
  'lost write strobe': (module, random) =>
    change(module, random.pick(['memoryPorts', 'wordPorts'] as const), random, (port) =>
      withPart(port, 'writer', withPart(port.writer, 'strobe', withoutMoment(port.writer.strobe, random))),
    ),
  'lost forwarding': (module, random) =>
    change(module, 'memoryPorts', random, (port) =>
      withPart(port, 'forwardsIn', port.forwardsIn.length > 0 ? [] : undefined),
    ),
  'wrong preset': (module, random) =>
    change(module, 'registers', random, (register) =>
      withPart(
        register,
        'preset',
        register.preset && { ...register.preset, value: nearby(register.preset.value, random) },
      ),
    ),
  'merged registers': (module, random) =>
    change(module, 'registers', random, (register) => {
      const other = random.pick(module.registers);
      return other === register || other.output.width !== register.output.width
        ? undefined
        : alsoWrittenLike(register, other);
    }),
};

type List = 'registers' | 'memoryPorts' | 'wordPorts' | 'cells';

function change<Key extends List>(
  module: Module,
  key: Key,
  random: Random,
  fault: (part: Module[Key][number]) => Module[Key][number] | undefined,
): Module | undefined {
  const parts: readonly Module[Key][number][] = module[key];
  const at = random.below(parts.length);
  const changed = parts.length > 0 ? fault(parts[at]) : undefined;
  return changed && { ...module, [key]: parts.with(at, changed) };
}

function withPart<T, Key extends keyof T>(whole: T, key: Key, part: T[Key] | undefined): T | undefined {
  return part === undefined ? undefined : { ...whole, [key]: part };
}

function inCell(name: string): NetlistFault {
  return (module, random) =>
    change(module, 'cells', random, (cell) => {
      const changed = cell.kind === 'compute' ? RUN_FAULTS[name]([cell], 0, random)?.[0] : undefined;
      return changed?.kind === 'compute' ? changed : undefined;
    });
}

function withoutMoment(arms: Multiplexer, random: Random): Multiplexer | undefined {
  if (arms.length === 0) return undefined;
  const at = random.below(arms.length);
  return arms.with(at, { ...arms[at], moments: arms[at].moments.toSpliced(random.below(arms[at].moments.length), 1) });
}

/** In the states where it took nothing, the register takes what the other does. */
function alsoWrittenLike(register: Register, other: Register): Register {
  const busy = new Set(
    [...register.enable, ...register.input].flatMap(({ moments }) => moments.map(({ state }) => state)),
  );
  const free = (arms: Multiplexer): Multiplexer =>
    arms.map((arm) => ({ ...arm, moments: arm.moments.filter(({ state }) => !busy.has(state)) }));
  return {
    ...register,
    enable: [...register.enable, ...free(other.enable)],
    input: [...register.input, ...free(other.input)],
  };
}
