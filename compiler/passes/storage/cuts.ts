/** The cuts that split an array along its dimensions. */
import { originOf } from '../../analysis/origins.js';
import type { Cut } from '../../fsmd/layout.js';
import { sizeOf } from '../../ir/data-type.js';
import { type MemoryObject, wordCount } from '../../ir/memory-object.js';
import type { Split } from '../../support/directives.js';

interface Dimension {
  /** In words. */
  readonly stride: number;
  readonly length: number;
}

/** The outermost first. */
export function dimensionsOf(object: MemoryObject): Dimension[] {
  const { whole } = originOf(object);
  const dimensions: Dimension[] = [];
  for (let { type } = whole; type.kind === 'array'; type = type.element)
    dimensions.push({ stride: sizeOf(type.element) / whole.wordBytes, length: type.length });
  return dimensions;
}

/** Nothing where the splits do not fall between words, or cross each other. */
export function cutsFor(object: MemoryObject, splits: readonly Split[]): Cut[] | undefined {
  const wanted = dimensionsOf(object).flatMap(({ stride, length }, position) =>
    splits
      .filter(({ dimension }) => dimension === 0 || dimension === position + 1)
      .map(({ kind, banks }): Cut => {
        const factor = Math.min(banks, length);
        if (kind === 'cyclic' && factor < length) return { stride, factor };
        const run = Math.ceil(length / factor);
        // An index that strays past the array gets banks of its own, so that the others need not make room for it.
        const reach = position === 0 ? wordCount(object) / stride : length;
        return { stride: stride * run, factor: Math.ceil(reach / run) };
      }),
  );
  const cuts: Cut[] = [];
  for (const cut of wanted.filter(({ factor }) => factor > 1).sort((a, b) => b.stride - a.stride)) {
    const [outer, turn] = [cuts.at(-1), cut.stride * cut.factor];
    if (outer?.stride === cut.stride && outer.factor === cut.factor) continue;
    if (!Number.isInteger(cut.stride) || (outer && outer.stride % turn !== 0)) return undefined;
    // Two digits side by side are one, which saves a division.
    if (outer?.stride === turn) cuts[cuts.length - 1] = { stride: cut.stride, factor: outer.factor * cut.factor };
    else cuts.push(cut);
  }
  return cuts.length > 0 ? cuts : undefined;
}

export function bankCountOf(cuts: readonly Cut[]): number {
  return cuts.reduce((product, { factor }) => product * factor, 1);
}
