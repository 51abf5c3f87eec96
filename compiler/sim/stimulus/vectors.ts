/** Reads the calls to be made, from `--arg` or a vector file. Values stay JSON until their C types are known. */
import { Json } from '../../support/json.js';
import { readTextFile } from '../../support/text-file.js';

type Named = ReadonlyMap<string, Json>;

export interface Vector {
  /** Where it stands in its file; absent for `--arg`. */
  readonly source?: Json;
  readonly args: Named;
  readonly globals: Named;
  readonly memory: readonly Json[];
  readonly expect: Named;
}

export function readVectors(file: string): Vector[] {
  const root = Json.parse(readTextFile(file), { file });
  const version = root.members().get('version');
  if (version && Number(version.text) !== 1)
    throw version.error(`this hwcc reads version 1 of vector files, not ${version.text}`);
  const calls = root.members(['version', 'calls']).get('calls');
  if (!calls?.items().length)
    throw (calls ?? root).error('no calls are given', 'write { "calls": [ { "args": { … } } ] }');
  return calls.items().map((source) => {
    const members = source.members(['args', 'globals', 'memory', 'expect']);
    const named = (name: string, known?: readonly string[]): Named =>
      members.get(name)?.members(known) ?? new Map<string, Json>();
    return {
      source,
      args: named('args'),
      globals: named('globals'),
      memory: members.get('memory')?.items() ?? [],
      expect: named('expect', ['returnValue', 'trap', 'stdout', 'args', 'globals']),
    };
  });
}

/** One call. A name may be a parameter's or a global's, and a string needs no quotes. */
export function vectorOfFlags(flags: Readonly<Record<string, string>>): Vector {
  const args = Object.entries(flags).map(([name, text]): [string, Json] => {
    const json = /^\s*[[{"]/.test(text) ? text : JSON.stringify(text);
    return [name, Json.parse(json, { flag: `--arg ${name}` })];
  });
  return { args: new Map(args), globals: new Map(), memory: [], expect: new Map() };
}
