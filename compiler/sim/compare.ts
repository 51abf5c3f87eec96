/** Compares a replayed call with the recorded one, and puts the first difference into words. */
import type { Outcome } from '../fsmd/interpreter/index.js';
import { type DataType, holdsPointer } from '../ir/data-type.js';
import type { MemoryObject } from '../ir/memory-object.js';
import { hexadecimal, signed } from '../support/bits.js';
import type { Behaviour, DeviceAccess, RecordedCall } from './recording.js';
import { writtenRegions } from './results.js';
import { decode, decodeBits, firstDifference, type Difference } from './values.js';

/** What the replay does differently, with the design as its unspoken subject: "returns 3, but the C returns 4". */
export function discrepancy(replay: Behaviour, call: RecordedCall, result: DataType): string | undefined {
  const [actual, wanted] = [replay, call].map(({ outcome }) => describeOutcome(outcome, result));
  if (actual !== wanted) return `${actual}, but the C ${wanted}`;
  const [bits, wantedBits] = [replay, call].map(({ outcome }) => (outcome.kind === 'return' && outcome.value) || 0n);
  // Only a struct's padding may differ; two NaNs that print alike may not.
  if (result.kind !== 'record' && bits !== wantedBits) {
    return `returns the bits 0x${bits.toString(16)}, but the C returns 0x${wantedBits.toString(16)}`;
  }
  const text = textDifference(replay.text, call.text);
  if (text) return `prints ${text.left}, but the C prints ${text.right}`;
  return deviceDiscrepancy(replay, call) ?? memoryDiscrepancy(replay, call);
}

/** Only an open global is part of the design's behaviour; and an address in it need not be the interpreter's. */
export function globalsDiscrepancy(
  replay: Behaviour,
  call: RecordedCall,
  globals: readonly MemoryObject[],
): string | undefined {
  for (const { name, type } of globals.filter(({ open, type }) => open && !holdsPointer(type))) {
    const [actual, wanted] = [replay, call].map(({ ownGlobals }) => ownGlobals?.get(name));
    const difference = actual && wanted && firstDifference(decode(actual, type), decode(wanted, type));
    if (difference)
      return `leaves ${difference.left} in ${name}${difference.path}, but the C leaves ${difference.right}`;
  }
  return undefined;
}

export function describeOutcome(outcome: Outcome, result: DataType): string {
  if (outcome.kind === 'trap') return `traps with ${outcome.reason} (code ${signed(outcome.code, 32)})`;
  if (outcome.value === undefined) return 'returns';
  return `returns ${JSON.stringify(decodeBits(outcome.value, result)).replaceAll('"', '')}`;
}

/** A short quotation from each text, around the first byte in which they differ. */
export function textDifference(left: string, right: string): Omit<Difference, 'path'> | undefined {
  if (left === right) return undefined;
  let at = 0;
  while (left[at] === right[at]) at++;
  const start = Math.max(at - 30, left.slice(0, at).lastIndexOf('\n') + 1);
  const quote = (text: string): string => JSON.stringify(Buffer.from(text.slice(start, at + 30), 'latin1').toString());
  return { left: `${quote(left)} on line ${left.slice(0, at).split('\n').length}`, right: quote(right) };
}

function deviceDiscrepancy(replay: Behaviour, call: RecordedCall): string | undefined {
  const describe = (access: DeviceAccess | undefined): string => {
    if (!access) return 'makes none';
    const place = `${access.size} bytes at ${hexadecimal(access.address)}`;
    return access.writes ? `writes ${hexadecimal(access.value)} to ${place}` : `reads ${place}`;
  };
  for (let position = 0; position < Math.max(replay.deviceAccesses.length, call.deviceAccesses.length); position++) {
    const [actual, wanted] = [replay, call].map(({ deviceAccesses }) => describe(deviceAccesses.at(position)));
    if (actual !== wanted) return `${actual} as volatile access ${position + 1}, but the C ${wanted}`;
  }
  return undefined;
}

function memoryDiscrepancy(replay: Behaviour, call: RecordedCall): string | undefined {
  const position = call.finalWords.findIndex((word, at) => word !== replay.finalWords[at]);
  if (position < 0) return undefined;
  const wanted = writtenRegions(call, call);
  for (const [at, { name, bytes, type }] of writtenRegions(call, replay).entries()) {
    const difference = firstDifference(decode(bytes, type), decode(wanted[at].bytes, type));
    if (difference)
      return `leaves ${difference.left} in ${name}${difference.path}, but the C leaves ${difference.right}`;
  }
  const [left, right] = [replay, call].map(({ finalWords }) => hexadecimal(finalWords[position]));
  return `leaves ${left} at address ${hexadecimal(call.words[position].address)}, but the C leaves ${right}`;
}
