/** Where gcc puts the members of a struct or union: the System V rules, with packing and alignment attributes. */
import { alignUp } from '../../support/bits.js';
import { alignmentOf, type CType, type Member, type RecordLayout, sizeOf } from './types.js';

export interface DeclaredMember {
  readonly name?: string;
  readonly type: CType;
  readonly bitWidth?: number;
  /** By its own attribute or by its record's. */
  readonly packed: boolean;
  /** What its attributes ask for; 0 where they ask for nothing. */
  readonly aligned: number;
}

interface RecordOptions {
  readonly isUnion: boolean;
  readonly aligned: number;
  /** `#pragma pack`, which limits even the alignments that members ask for. */
  readonly pack?: number;
}

export function layOut(declared: readonly DeclaredMember[], { isUnion, aligned, pack }: RecordOptions): RecordLayout {
  const members: Member[] = [];
  const limited = (alignment: number): number => Math.min(alignment, pack ?? alignment);
  let alignment = Math.max(1, aligned);
  let end = 0;
  for (const member of declared) {
    const { name, type, bitWidth, packed } = member;
    const natural = alignmentOf(type);
    // For a bit-field, the pragma takes precedence over the attribute.
    const ignoresType = packed && (bitWidth === undefined || pack === undefined);
    let own = limited(Math.max(ignoresType ? 1 : natural, member.aligned));
    let bitOffset = isUnion ? 0 : end;
    if (bitWidth === undefined) {
      bitOffset = alignUp(bitOffset, 8 * own);
    } else if (bitWidth === 0) {
      bitOffset = alignUp(bitOffset, 8 * Math.max(natural, member.aligned));
    } else {
      // A bit-field that is a whole integer in its proper place is aligned as one, whatever a typedef says.
      const isWholeInteger = !packed && [8, 16, 32, 64].includes(bitWidth) && bitOffset % bitWidth === 0;
      if (isWholeInteger) own = Math.max(own, limited(bitWidth / 8));
      if (member.aligned) bitOffset = alignUp(bitOffset, 8 * limited(member.aligned));
      const unitsSpanned = Math.ceil(((bitOffset % (8 * natural)) + bitWidth) / (8 * natural));
      const straddles = !isWholeInteger && unitsSpanned > sizeOf(type) / natural;
      if (straddles && !packed && pack === undefined) bitOffset = alignUp(bitOffset, 8 * natural);
    }
    end = Math.max(end, bitOffset + (bitWidth ?? 8 * sizeOf(type)));
    if (name === undefined && bitWidth !== undefined) continue;
    alignment = Math.max(alignment, own);
    members.push({ name, type, bitOffset, bitWidth });
  }
  return { size: alignUp(Math.ceil(end / 8), alignment), alignment, members };
}
