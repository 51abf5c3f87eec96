/** What `hwcc run` and `hwcc sim` report. */
import type { TrapReason } from '../ir/program.js';
import { signed } from '../support/bits.js';
import { obtain } from '../support/collections.js';
import type { Region } from './host-memory.js';
import type { Profile } from './profile.js';
import { extractBytes, lanesOf, type Behaviour, type RecordedCall, type Recording } from './recording.js';
import { decode, decodeBits, type CValue } from './values.js';

export interface CallResult {
  /** Absent for a `void` function, and after a trap. */
  readonly returnValue?: CValue;
  readonly trap?: { readonly kind: TrapReason; readonly code: string };
  /** The buffers behind pointer arguments that the call wrote to, as it left them. */
  readonly args?: Readonly<Record<string, CValue>>;
  /** Likewise, `extern` objects. */
  readonly globals?: Readonly<Record<string, CValue>>;
  /** The design's own globals that are not static and that it may write, as the call left them. */
  readonly ownGlobals?: Readonly<Record<string, CValue>>;
}

export interface Mismatch {
  /** The call's position, from 0. */
  readonly call: number;
  readonly message: string;
  /** The first step of the compiler after which the result differs, or `verilog`; absent where the C is at fault, or the step is not known. */
  readonly stage?: string;
}

export interface RunResult {
  readonly calls: readonly CallResult[];
  readonly stdout: string;
  readonly mismatch?: Mismatch;
}

export interface SimulationResult extends RunResult {
  readonly calls: readonly (CallResult & { readonly cycles: number })[];
  readonly matches: boolean;
  /** Present when asked for, if every call ended. */
  readonly profile?: Profile;
}

export function callResult(
  { signature, shownGlobals }: Recording,
  call: RecordedCall,
  behaviour: Behaviour,
): CallResult {
  const { outcome } = behaviour;
  const written = writtenRegions(call, behaviour);
  const shown = (group: Region['shownIn']): [string, CValue][] =>
    written.filter(({ shownIn }) => shownIn === group).map(({ name, bytes, type }) => [name, decode(bytes, type)]);
  const [args, globals] = [shown('args'), shown('globals')];
  const own = shownGlobals.flatMap(({ name, type }) => {
    const bytes = behaviour.ownGlobals?.get(name);
    return bytes ? [[name, decode(bytes, type)] as const] : [];
  });
  return {
    ...(outcome.kind === 'trap'
      ? { trap: { kind: outcome.reason, code: String(signed(outcome.code, 32)) } }
      : outcome.value !== undefined && { returnValue: decodeBits(outcome.value, signature.result) }),
    ...(args.length > 0 && { args: Object.fromEntries(args) }),
    ...(globals.length > 0 && { globals: Object.fromEntries(globals) }),
    ...(own.length > 0 && { ownGlobals: Object.fromEntries(own) }),
  };
}

/** The regions that the call writes to, with the contents that they have after `behaviour`. */
export function writtenRegions({ regions, words }: RecordedCall, { finalWords }: Behaviour): Region[] {
  const written = new Map<Region, Uint8Array>();
  let next = 0;
  words.forEach((word, position) => {
    for (let address = word.address; address < word.address + 4; address++) {
      while (next < regions.length && regions[next].address + regions[next].bytes.length <= address) next++;
      const region = regions.at(next);
      if (!region || address < region.address || !(word.written & lanesOf(address, 1))) continue;
      obtain(written, region, () => region.bytes.slice())[address - region.address] = extractBytes(
        finalWords[position],
        address,
        1,
      );
    }
  });
  return [...written].map(([region, bytes]) => ({ ...region, bytes }));
}

/** All that was printed, when the calls printed `texts`. */
export function printedBytes({ interludes, calls }: Recording, texts: readonly string[]): Uint8Array {
  const parts = texts.map((text, position) => (interludes[position] ?? '') + text);
  if (texts.length === calls.length) parts.push(interludes[texts.length] ?? '');
  return Buffer.from(parts.join(''), 'latin1');
}
