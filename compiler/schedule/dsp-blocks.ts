/**
 * The DSP blocks of xc7. Each multiplies, and then has an adder, to which synthesis gives the sum that its product goes
 * to, even across one register. That sum takes no lookup tables, but neither can its carries overlap another adder's.
 */
import type { Interval } from '../analysis/interval.js';
import { dspBlocksFor, productOf, valuesOfExtension } from '../analysis/products.js';
import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { signed } from '../support/bits.js';
import { significantBitsAmong } from './significant-bits.js';

/** Gives the multiplication whose DSP block can add a net to something, if there is one. */
export type DspProducts = (net: Operand) => Compute | undefined;

/** `sources` has, for each register that takes but one net, that net. */
export function dspProductsAmong(
  computes: readonly Compute[],
  sources: ReadonlyMap<string, Operand> = new Map(),
): DspProducts {
  const significantBits = significantBitsAmong(computes);
  const definitions = new Map(computes.map((compute) => [compute.result.name, compute]));
  const definitionOf = (net: Operand): Compute | undefined =>
    net.kind === 'value' ? definitions.get(net.name) : undefined;
  const valuesOf = (factor: Operand): Interval => {
    if (factor.kind === 'constant') {
      const number = signed(factor.value, factor.width);
      return { least: number, greatest: number };
    }
    const { operator, args } = definitionOf(factor) ?? {};
    return args && (operator === 'zext' || operator === 'sext')
      ? valuesOfExtension(args[0].width, operator)
      : valuesOfExtension(factor.width, 'sext');
  };

  const productIn = (net: Operand, mayCrossRegister: boolean): Compute | undefined => {
    const source = mayCrossRegister && net.kind === 'value' && sources.get(net.name);
    if (source) return productIn(source, false);
    const cell = definitionOf(net);
    if (cell?.operator === 'mul') return dspBlocksFor(significantBits(cell)) === 1 ? cell : undefined;
    if (cell?.operator === 'trunc' || cell?.operator === 'copy') return productIn(cell.args[0], mayCrossRegister);
    if (cell?.operator !== 'zext' && cell?.operator !== 'sext') return undefined;
    // The block adds the whole product, so none of it may have been cut off before an extension.
    const [narrow] = cell.args;
    const product = productIn(narrow, mayCrossRegister);
    const whole = product && productOf(valuesOf(product.args[0]), valuesOf(product.args[1]));
    const room = valuesOfExtension(Math.min(narrow.width, product?.result.width ?? 1), cell.operator);
    return whole && whole.least >= room.least && whole.greatest <= room.greatest ? product : undefined;
  };
  return (net) => productIn(net, true);
}
