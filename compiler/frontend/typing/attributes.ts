/** The attributes that change a type or a layout. Most others only advise a compiler, and are passed over. */
import { isPowerOfTwo } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import type { Attribute } from '../syntax/ast.js';
import type { Checker } from './checker.js';
import { requireInteger } from './constants.js';
import { alignmentOf, type CType, integerOfSize, qualified } from './types.js';

/** To pass over one of these would change what the program does. */
const REFUSED = new Set(
  'cleanup constructor destructor alias weakref ifunc vector_size ms_struct scalar_storage_order'.split(' '),
);
const MODE_SIZES = new Map(Object.entries({ QI: 1, HI: 2, SI: 4, DI: 8, byte: 1, word: 4, pointer: 4 }));
const LARGEST_USEFUL_ALIGNMENT = 16;

export function hasAttribute(attributes: readonly Attribute[], wanted: string): boolean {
  return attributes.some(({ name }) => name === wanted);
}

export function refuseUnsupported(attributes: readonly Attribute[]): void {
  const refused = attributes.find(({ name }) => REFUSED.has(name));
  if (refused)
    throw new InputError(
      `the attribute '${refused.name}' is not supported`,
      refused.location,
      'write its effect in plain C',
    );
}

/** 0 where none is asked for. */
export function requestedAlignment(checker: Checker, attributes: readonly Attribute[]): number {
  const alignments = attributes
    .filter(({ name }) => name === 'aligned')
    .map(({ argument }) => {
      if (!argument) return LARGEST_USEFUL_ALIGNMENT;
      if (argument.kind === 'type') return alignmentOf(checker.typeName(argument.type));
      const alignment = requireInteger(checker.value(argument), 'an alignment');
      if (alignment !== 0n && !(isPowerOfTwo(alignment) && alignment <= 2 ** 28))
        throw new InputError(`the alignment ${alignment} is not a power of two up to 2^28`, argument.location);
      return Number(alignment);
    });
  return Math.max(0, ...alignments);
}

/** Applies `mode`, which picks an integer by its size. */
export function withMode(type: CType, attributes: readonly Attribute[]): CType {
  const mode = attributes.find(({ name }) => name === 'mode');
  if (!mode) return type;
  const size = mode.argument?.kind === 'identifier' && MODE_SIZES.get(mode.argument.text.replaceAll('_', ''));
  if (!size || type.kind !== 'integer')
    throw new InputError('this mode is not supported', mode.location, 'use a type from <stdint.h>');
  return qualified(integerOfSize(size, type.signed), type);
}
