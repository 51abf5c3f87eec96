/** Makes the calls that vectors describe, on the reference program. */
import { sizeOf } from '../../ir/data-type.js';
import type { Program } from '../../ir/program.js';
import { readBytes } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import { listing, type Json } from '../../support/json.js';
import { HostMemory } from '../host-memory.js';
import { Recorder, type RecorderOptions } from '../recorder.js';
import type { Recording } from '../recording.js';
import type { Mismatch } from '../results.js';
import { Buffers, isAddress } from './buffers.js';
import { encode, encodeInteger } from './encode.js';
import { unmetExpectation } from './expectations.js';
import type { Vector } from './vectors.js';

export interface Played {
  readonly recording: Recording;
  /** The first call at which the C did not do what its vector expects. */
  readonly mismatch?: Mismatch;
}

export function playVectors(program: Program, vectors: readonly Vector[], options: RecorderOptions): Played {
  const recorder = new Recorder(program, new HostMemory(), options);
  const buffers = new Buffers(recorder.memory);
  for (const external of program.externals) if (external.kind === 'object') buffers.setExternal(external);
  let mismatch: Mismatch | undefined;
  vectors.forEach((vector, position) => {
    const globals = globalsOf(vector, recorder);
    const args = encodeArguments(vector, recorder, buffers);
    const ownGlobals = encodeGlobals(globals, program, buffers);
    for (const preset of vector.memory) presetMemory(preset, recorder.memory, buffers);
    const message = unmetExpectation(vector.expect, recorder.call(args, ownGlobals), recorder.signature, buffers);
    if (message) mismatch ??= { call: position, message };
  });
  return { recording: recorder.finish(), mismatch };
}

/** The globals that a vector sets; with `--arg`, those are the names that no parameter has. */
function globalsOf({ source, args, globals }: Vector, { program, signature }: Recorder): ReadonlyMap<string, Json> {
  const parameters = signature.parameters.map(({ name }) => name);
  const others = [...args].filter(([name]) => !parameters.includes(name));
  const known = source ? [] : settableGlobals(program);
  for (const [name, json] of others) {
    if (!known.includes(name))
      throw json.error(`'${program.top}' has no parameter '${name}'`, listing([...parameters, ...known]));
  }
  return source ? globals : new Map(others);
}

function settableGlobals({ objects, externals }: Program): string[] {
  const own = objects.filter(({ storage, readOnly }) => storage === 'global' && !readOnly);
  return [...own, ...externals.filter(({ kind }) => kind === 'object')].map(({ name }) => name);
}

function encodeArguments({ source, args }: Vector, { program, signature }: Recorder, buffers: Buffers): bigint[] {
  const encoders = signature.parameters.map(({ name, type }): (() => bigint) => {
    const json = args.get(name);
    if (type.kind === 'pointer' && (json ? !isAddress(json) : type.length !== undefined)) {
      const region = buffers.reserve(name, type, json);
      return () => {
        if (json) buffers.fill(region, type, json);
        return BigInt(region.address);
      };
    }
    if (json) return () => readBytes(encode(json, type, buffers.pointer), 0, sizeOf(type));
    if (program.top === 'main') return () => 0n;
    const message = `no value is given for parameter '${name}' of '${program.top}'`;
    const example = type.kind === 'pointer' ? `'${name}=[1,2,3]'` : `${name}=VALUE`;
    throw (
      source?.error(message) ??
      new InputError(message, undefined, `add --arg ${example}, or use --vectors or --testbench`)
    );
  });
  return encoders.map((encoder) => encoder());
}

/** Sets those globals that lie outside, and gives the contents of those inside the design. */
function encodeGlobals(
  globals: ReadonlyMap<string, Json>,
  program: Program,
  buffers: Buffers,
): Map<string, Uint8Array> {
  const own = new Map<string, Uint8Array>();
  for (const [name, json] of globals) {
    const external = program.externals.find((candidate) => candidate.name === name);
    const object = program.objects.find((candidate) => candidate.name === name && candidate.storage === 'global');
    if (external?.kind === 'object') buffers.setExternal(external, json);
    else if (object && !object.readOnly) own.set(name, encode(json, object.type, buffers.pointer));
    else
      throw json.error(
        `the design uses no global '${name}' that is neither static nor const`,
        listing(settableGlobals(program)),
      );
  }
  return own;
}

function presetMemory(preset: Json, memory: HostMemory, buffers: Buffers): void {
  const members = preset.members(['address', 'bytes', 'words', 'reads']);
  const place = members.get('address');
  const given = [...members].filter(([name]) => name !== 'address');
  if (!place || given.length !== 1) throw preset.error('expected "address", and one of "bytes", "words" and "reads"');
  const address = buffers.address(place);
  const [[form, list]] = given;
  const size = form === 'bytes' ? 1 : 4;
  const values = list.items().map((item) => Number(encodeInteger(item, 8 * size)));
  if (form === 'reads') memory.queueReads(address, values);
  else values.forEach((value, index) => memory.store(address + size * index, size, value));
}
