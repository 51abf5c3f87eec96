/** A counterexample as the calls of a vector file. */
import { sizeOf } from '../../ir/data-type.js';
import { hexadecimal, readBytes, signed } from '../../support/bits.js';
import type { Area, Call } from '../../validate/refutation/boundary.js';
import { describePointer } from '../../validate/refutation/describe.js';
import type { Counterexample } from '../../validate/refutation/index.js';
import { type CValue, decode } from '../values.js';

export interface VectorCall {
  readonly args: Readonly<Record<string, CValue>>;
  readonly globals: Readonly<Record<string, CValue>>;
  /** What volatile reads give, in turn. */
  readonly memory?: readonly { readonly address: string; readonly reads: readonly string[] }[];
  /** What functions without a definition return, in turn. */
  readonly results?: Readonly<Record<string, readonly string[]>>;
}

/** `parameterNames` are those of the program that the calls are for. */
export function vectorsOf(counterexample: Counterexample, parameterNames: readonly string[]): VectorCall[] {
  const { trial, boundary } = counterexample;
  const rename = (name: string): string =>
    parameterNames[boundary.parameters.findIndex((area) => area.name === name)] ?? name;
  return trial.map((call) => {
    const args = boundary.parameters.map(
      (area) => [rename(area.name), argumentOf(area, call, counterexample, rename)] as const,
    );
    const globals = [...call.areas].filter(([{ kind }]) => kind === 'global' || kind === 'extern');
    const streams = [...call.streams].map(([channel, values]) => ({
      ...channel,
      values: values.map((bits) => String(signed(bits, channel.width))),
    }));
    const memory = streams.flatMap(({ address, values }) => {
      if (address === undefined) return [];
      const area = boundary.areaAt(address);
      const isNamed = area?.address === address || area?.type.kind === 'array';
      const place = isNamed ? describePointer(address, boundary).replace('[0]', '') : hexadecimal(address);
      return [{ address: place, reads: values }];
    });
    const results = streams.flatMap(({ address, name, values }) =>
      address === undefined ? [[name.replace('()', ''), values] as const] : [],
    );
    return {
      args: Object.fromEntries(args),
      globals: Object.fromEntries(globals.map(([{ name, type }, bytes]) => [name, decode(bytes, type)])),
      ...(memory.length > 0 && { memory }),
      ...(results.length > 0 && { results: Object.fromEntries(results) }),
    };
  });
}

/** A buffer is cut where the calls stop using it. */
function argumentOf(
  parameter: Area,
  { areas }: Call,
  { boundary, reach }: Counterexample,
  rename: (name: string) => string,
): CValue {
  const contentsOf = (area: Area): Uint8Array => areas.get(area) ?? new Uint8Array(area.size);
  const buffer = boundary.buffers.get(parameter);
  if (buffer?.type.kind !== 'array') return decode(contentsOf(parameter), parameter.type);
  const address = Number(readBytes(contentsOf(parameter), 0, parameter.size));
  if (address !== buffer.address) return describePointer(address, boundary).replace(/(?<=&)[\w$]+/, rename);
  const stride = sizeOf(buffer.type.element);
  const pointedAt = boundary.parameters
    .map((area) => Number(readBytes(contentsOf(area), 0, 4)) - address)
    .filter((offset, at) => boundary.buffers.has(boundary.parameters[at]) && offset < buffer.size);
  const length = Math.ceil(Math.max(1, reach.get(buffer) ?? 0, ...pointedAt) / stride);
  return decode(contentsOf(buffer), { ...buffer.type, length });
}
