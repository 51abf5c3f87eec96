/** What the test bench does differently for a cluster: where it puts it, and what it makes of addresses in it. */
import type { ClusterInterface } from '../../backend/wishbone/cluster.js';
import { BUS_BYTES, DEFAULT_BASE_ADDRESS } from '../../ir/cluster.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import { TRAP_REASONS } from '../../ir/program.js';
import { byName } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import type { Recording } from '../recording.js';
import type { SettableGlobal } from './script.js';
import type { Transcript } from './transcript.js';

/** The first place from the default on that hides no outside memory that the C touches. */
export function baseAddressFor({ map: { span } }: ClusterInterface, { calls }: Recording): number {
  const taken = new Set(calls.flatMap(({ words }) => words.map(({ address }) => address - (address % span))));
  for (let base = DEFAULT_BASE_ADDRESS; base < INSIDE_BASE; base += span) if (!taken.has(base)) return base;
  throw new InputError('the outside memory that the calls touch leaves no room for the cluster');
}

/** The data of templates/bench/wishbone-host.v.njk. */
export function hostDataFor({ map, accelerators }: ClusterInterface, base: number): object {
  const [{ registers }] = map.accelerators;
  const parameterCount = accelerators[0].core.parameters.length;
  const words = (ranges: typeof registers): number => ranges.reduce((sum, { size }) => sum + size / BUS_BYTES, 0);
  return {
    base,
    span: map.span,
    parameterWords: words(registers.slice(1, 1 + parameterCount)),
    resultWords: words(registers.slice(1 + parameterCount)),
    accelerators,
    busError: TRAP_REASONS.indexOf('bus-error'),
  };
}

export function globalsOnBus({ map, accelerators }: ClusterInterface, { calls }: Recording): SettableGlobal[] {
  const set = new Set(calls.flatMap(({ globals }) => [...globals.keys()]));
  return map.accelerators.flatMap(({ objects, offset: start }, position) =>
    objects
      .filter(({ name }) => set.has(name))
      .map(({ name, offset }) => ({
        name,
        wordBytes: BUS_BYTES,
        signal: `${accelerators[position].instance}.memory`,
        indexed: true,
        firstIndex: (offset - start) / BUS_BYTES,
      })),
  );
}

/**
 * A pointer that leaves the cluster is a bus address, where the interpreter had one of its own. Wherever the two
 * stand for the same place, this puts the interpreter's in the transcript, so that they compare equal.
 */
export function withInterpreterAddresses(
  transcript: Transcript,
  recording: Recording,
  { map }: ClusterInterface,
  base: number,
): Transcript {
  const mapped = map.accelerators.flatMap(({ objects }) => objects);
  const objects = byName(recording.objects);
  const firstObject = recording.objects.reduce((least, { address }) => Math.min(least, address), Infinity);
  const isSamePlace = (actual: number, wanted: number): boolean =>
    wanted < firstObject
      ? map.accelerators.some(({ offset }) => actual === base + offset)
      : mapped.some(({ name, offset, size }) => {
          const distance = actual - base - offset;
          return distance >= 0 && distance <= size && objects.get(name)?.address === wanted - distance;
        });
  const word = (actual: number, wanted = 0): number =>
    wanted >= INSIDE_BASE && isSamePlace(actual, wanted) ? wanted : actual;
  const wide = (actual: bigint, wanted: bigint): bigint => {
    let bits = 0n;
    for (let low = 0n; actual >> low !== 0n; low += 32n) {
      const [own, other] = [actual, wanted].map((value) => Number(BigInt.asUintN(32, value >> low)));
      bits |= BigInt(word(own, other)) << low;
    }
    return bits;
  };
  const calls = transcript.calls.map((call, position) => {
    const { outcome, finalWords, deviceAccesses } = recording.calls[position];
    const value = call.outcome.kind === 'return' ? call.outcome.value : undefined;
    return {
      ...call,
      ...(value !== undefined &&
        outcome.kind === 'return' && { outcome: { ...outcome, value: wide(value, outcome.value ?? 0n) } }),
      finalWords: call.finalWords.map((actual, at) => word(actual, finalWords.at(at))),
      deviceAccesses: call.deviceAccesses.map((access, at) => ({
        ...access,
        value: word(access.value, deviceAccesses.at(at)?.value),
      })),
    };
  });
  return { ...transcript, calls };
}
