/** Turns what a failed proof suggests into a trial. */
import { writeBytes } from '../../support/bits.js';
import { inputNamed } from '../claim.js';
import { both } from '../relation/relation.js';
import type { Witness } from '../witness.js';
import type { Area, Boundary, Call, Trial } from './boundary.js';
import { bytesOf, firstDifferentCell, showCell } from './cells.js';
import type { Difference } from './judge.js';
import { makeLegal } from './unknowns.js';

export function trialOf({ calls }: Witness, boundary: Boundary): Trial {
  return calls.map((inputs): Call => {
    const areas = new Map<Area, Uint8Array>(boundary.areas.map((area) => [area, new Uint8Array(area.size)]));
    for (const { symbol, index, value } of inputs) {
      const { argument, object } = inputNamed(symbol.name);
      const area = argument === undefined ? globalNamed(object, boundary) : boundary.parameters.at(argument);
      const [bytes, size] = [area && areas.get(area), Math.ceil(symbol.width / 8)];
      const offset = Number(index) * size;
      if (!area || !bytes || offset >= area.size) continue;
      writeBytes(bytes, offset, size, value);
      makeLegal(bytes, area, offset, offset + size);
    }
    for (const [parameter, buffer] of boundary.buffers)
      areas.set(parameter, bytesOf(BigInt(buffer.address), parameter.size));
    return { areas, streams: new Map() };
  });
}

/** The difference as the witness itself computed it, for runs that are too long to make. */
export function computedDifference(
  witness: Witness,
  boundary: Boundary,
  wordBytesOf: (object: string) => number,
): Difference | undefined {
  const isPlain = ({ type }: Area): boolean => !/"(bool|pointer)"/.test(JSON.stringify(type));
  if (!witness.computed || !boundary.areas.every(isPlain)) return undefined;
  const { object, index, values } = witness.computed;
  const area = globalNamed(object, boundary);
  if (object !== undefined && !area) return undefined;
  const [type, size] = area ? [area.type, wordBytesOf(area.name)] : [boundary.result, 64];
  const offset = Number(index) * size;
  const contents = both((side) => {
    const bytes = new Uint8Array(area?.size ?? size);
    writeBytes(bytes, offset, size, values[side]);
    return bytes;
  });
  const cell = firstDifferentCell(type, contents.before, contents.after);
  if (!cell || cell.width > 8 * size) return undefined;
  const phrase = area ? `leaves ${area.name}${cell.path} =` : `returns${cell.path && ` ${cell.path} =`}`;
  return {
    trial: trialOf(witness, boundary),
    steps: Infinity,
    outcomes: both((side) => `${phrase} ${showCell(contents[side], cell)}`),
    seenIn: { kind: 'computed' },
  };
}

function globalNamed(object: string | undefined, { areas }: Boundary): Area | undefined {
  return areas.find(({ kind, name }) => kind === 'global' && name === object);
}
