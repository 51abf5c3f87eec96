/** Checks a call of the C against the `expect` of its vector. */
import type { DataType, Signature } from '../../ir/data-type.js';
import { TRAP_REASONS } from '../../ir/program.js';
import { listing, type Json } from '../../support/json.js';
import { describeOutcome, textDifference } from '../compare.js';
import type { RecordedCall } from '../recording.js';
import { decode, decodeBits, firstDifference, type CValue } from '../values.js';
import type { Buffers } from './buffers.js';
import { encode, encodeInteger } from './encode.js';

/** What is amiss, if anything. */
export function unmetExpectation(
  expect: ReadonlyMap<string, Json>,
  { outcome, text }: RecordedCall,
  { result }: Signature,
  buffers: Buffers,
): string | undefined {
  const compare = (what: string, actual: CValue, json: Json, type: DataType): string | undefined => {
    const wanted = decode(
      encode(json, type, (pointer) => buffers.address(pointer)),
      type,
    );
    const difference = firstDifference(actual, wanted);
    return (
      difference && `${what}${difference.path} is ${difference.left} in the C, but ${difference.right} is expected`
    );
  };
  const check = (key: string, json: Json): string | undefined => {
    if (key === 'stdout') {
      const difference = textDifference(text, Buffer.from(json.text).toString('latin1'));
      return difference && `the C prints ${difference.left}, but ${difference.right} is expected`;
    }
    if (key === 'returnValue') {
      if (result.kind === 'void') throw json.error('the function returns nothing');
      if (outcome.kind === 'trap') return `the C ${describeOutcome(outcome, result)}, but is expected to return`;
      return compare('the return value', decodeBits(outcome.value ?? 0n, result), json, result);
    }
    if (key === 'trap') {
      const { reason, code } = readTrap(json);
      if (outcome.kind === 'trap' && outcome.reason === reason && outcome.code === (code ?? outcome.code))
        return undefined;
      return `the C ${describeOutcome(outcome, result)}, but the trap ${json.text} is expected`;
    }
    const differences = [...json.members()].map(([name, contents]) => {
      const { bytes, type } = buffers.region(name, contents);
      return compare(name, decode(bytes, type), contents, type);
    });
    return differences.find(Boolean);
  };
  return [...expect].map(([key, json]) => check(key, json)).find(Boolean);
}

function readTrap(json: Json): { reason: string; code?: bigint } {
  const members = json.members(['kind', 'code']);
  const reason = TRAP_REASONS.find((candidate) => candidate === members.get('kind')?.text);
  if (!reason) throw (members.get('kind') ?? json).error('expected the "kind" of a trap', listing(TRAP_REASONS));
  const code = members.get('code');
  return { reason, code: code && encodeInteger(code, 32) };
}
