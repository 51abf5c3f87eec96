/**
 * The address of an `extern` object is a module parameter, and Yosys would read the design for one value of it. So that
 * the proof holds for all, each such parameter is respelt as an input port, which means the same in an expression.
 *
 *   module m #(parameter [31:0] a_ADDRESS = …) (…);  →  module m (input wire [31:0] a_ADDRESS, …);
 *   m #(.a_ADDRESS(a_ADDRESS)) instance (…);         →  m instance (.a_ADDRESS(a_ADDRESS), …);
 */
import type { Legend } from '../../fsmd/legend.js';
import type { External } from '../../ir/program.js';
import { recognise } from './yosys.js';

const DECLARATIONS = /#\(((?:\s*parameter \[31:0\] \w+ = 32'[dh]\w+,?)+)\s*\) \(/g;
const DECLARATION = /parameter \[31:0\] (\w+) = 32'([dh])(\w+),?/g;
const OVERRIDES = /#\(((?:\s*\.\w+\(\w+\),?)+)\s*\) (\w+) \(/g;

/** The default of each parameter must be the object's. */
export function withAddressPorts(verilog: string, externals: readonly External[], { addresses }: Legend): string {
  const defaults = new Map(
    externals.flatMap((external) =>
      external.kind === 'object' ? [[addresses.get(external.name), external.defaultAddress] as const] : [],
    ),
  );
  const declare = (_: string, name: string, base: string, digits: string): string => {
    recognise(Number(base === 'h' ? `0x${digits}` : digits) === defaults.get(name), `a wrong default for '${name}'`);
    return `input wire [31:0] ${name},`;
  };
  const connect = (whole: string, list: string, instance: string): string =>
    [...list.matchAll(/\.(\w+)/g)].every(([, name]) => defaults.has(name)) ? `${instance} (${list},` : whole;
  return verilog
    .replaceAll(DECLARATIONS, (_, list: string) => `(${list.replaceAll(DECLARATION, declare)}`)
    .replaceAll(OVERRIDES, connect);
}
