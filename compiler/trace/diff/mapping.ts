/** The mapping file, which pairs what two models call differently. docs/traces.md describes it. */
import { Json, listing } from '../../support/json.js';
import { readTextFile } from '../../support/text-file.js';
import { KEEPS, type Variable } from '../format.js';

/** A memory as waves show it. Each part names a signal, which is sampled at the rising edges of `clock`. */
export interface Port {
  readonly clock: Json;
  readonly data: Json;
  readonly address?: Json;
  readonly write?: Json;
  readonly read?: Json;
  readonly keeps: Variable['keeps'];
}

export interface MappedPair {
  readonly sides: readonly (Json | Port)[];
  /** Compare only writes that change the value. */
  readonly changes?: boolean;
}

export function readMapping(file: string): MappedPair[] {
  const root = Json.parse(readTextFile(file), { file });
  const members = root.members(['version', 'variables']);
  const version = members.get('version');
  if (version && version.text !== '1') throw version.error('this hwcc reads version 1 of the mapping file');
  return required(root, members, 'variables')
    .items()
    .map((item) => {
      const parts = item.members(['a', 'b', 'changes']);
      const changes = parts.get('changes');
      if (changes && changes.kind !== 'boolean') throw changes.error('expected true or false');
      const sides = ['a', 'b'].map((name) => required(item, parts, name));
      return {
        sides: sides.map((side) => (side.kind === 'object' ? portOf(side) : nameIn(side))),
        changes: changes && changes.text === 'true',
      };
    });
}

function portOf(json: Json): Port {
  const parts = json.members(['clock', 'data', 'address', 'write', 'read', 'keeps']);
  const [clock, data] = ['clock', 'data'].map((name) => nameIn(required(json, parts, name)));
  const [address, write, read] = ['address', 'write', 'read']
    .map((name) => parts.get(name))
    .map((part) => part && nameIn(part));
  if (!write && !read)
    throw json.error('expected "write" or "read": the signal that is high in the cycle of an access');
  const promise = parts.get('keeps');
  const keeps = KEEPS.find((known) => known === promise?.text);
  if (promise && !keeps) throw promise.error(`unknown value '${promise.text}'`, listing(KEEPS));
  return { clock, data, address, write, read, keeps };
}

function nameIn(json: Json): Json {
  if (json.kind !== 'string') throw json.error('expected the name of a variable or a signal, in quotes');
  return json;
}

function required(json: Json, members: ReadonlyMap<string, Json>, name: string): Json {
  const member = members.get(name);
  if (!member) throw json.error(`expected "${name}"`);
  return member;
}
