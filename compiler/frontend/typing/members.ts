import { InputError } from '../../support/diagnostics.js';
import { suggestName } from '../suggest.js';
import type { Name } from '../syntax/ast.js';
import { describe } from './describe.js';
import { memberNames, pathToMember } from './places.js';
import type { Place } from './tree.js';
import { isComplete, qualified } from './types.js';

export function selectMember(record: Place, { text, location }: Name): Place {
  const { type } = record;
  if (type.kind !== 'record') {
    const advice = type.kind === 'pointer' && type.pointee.kind === 'record' ? "it is a pointer: use '->'" : undefined;
    throw new InputError(`${describe(type)} is not a struct or union`, location, advice);
  }
  if (!isComplete(type)) throw new InputError(`${describe(type)} is incomplete`, location, 'define it before this');
  const path = pathToMember(type, text);
  if (!path)
    throw new InputError(
      `no member named '${text}' in ${describe(type)}`,
      location,
      suggestName(text, memberNames(type)),
    );
  return path.reduce(
    (outer: Place, member): Place => ({
      kind: 'member',
      record: outer,
      member,
      type: qualified(member.type, outer.type),
      location: record.location,
    }),
    record,
  );
}
