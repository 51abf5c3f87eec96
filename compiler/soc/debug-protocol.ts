/**
 * The host's side of the debug master (runtime-ip/soc/rtl/hwcc_debug_master.v), without any input or output of its own.
 * A session is a line break and then a list of exchanges. The host sends one request, and gathers bytes until
 * `readReply` accepts them, before it sends the next.
 */
import { InputError, ToolError } from '../support/diagnostics.js';

export interface Exchange {
  /** Ends the sentence "the system could not …". */
  readonly purpose: string;
  readonly request: Uint8Array;
  /** With the status byte that ends every reply. */
  readonly replyLength: number;
  /** What the reply must hold before its status, where that is known. */
  readonly expected?: Uint8Array;
}

export interface Reply {
  readonly data: Uint8Array;
  /** What came after the reply: after `DETACH`, the firmware's text. */
  readonly rest: Uint8Array;
}

const VERSION = 1;
/** No text in UTF-8 holds 0xff. */
const GREETING = Buffer.from([0xff, 0x68, 0x77]);
const WORD_BYTES = 4;
const BLOCK_BYTES = 256 * WORD_BYTES;

function command(letter: string, purpose: string, dataLength = 0): Exchange {
  return { purpose, request: Buffer.from(letter), replyLength: dataLength + 1 };
}

export const ATTACH = command('A', 'attach its debug master', WORD_BYTES);
export const HALT = command('H', 'halt');
export const RESET = command('X', 'reset');
export const RESUME = command('G', 'resume');
/** The reply is a word: the program counter, plus 1 if the processor is halted. */
export const LOCATE = command('P', 'give its program counter', WORD_BYTES);
export const DETACH = command('D', 'detach its debug master');

function hexadecimal(number: number): string {
  return `0x${number.toString(16)}`;
}

interface Block {
  readonly offset: number;
  readonly length: number;
  readonly range: string;
  /** The address, and the number of words less one. */
  readonly header: Uint8Array;
}

function blocks(address: number, length: number): Block[] {
  if (address < 0 || address % WORD_BYTES !== 0 || length % WORD_BYTES !== 0 || address + length > 2 ** 32) {
    throw new InputError(`${length} bytes at ${hexadecimal(address)} are not whole words of the bus`);
  }
  return Array.from({ length: Math.ceil(length / BLOCK_BYTES) }, (_, index) => {
    const offset = index * BLOCK_BYTES;
    const size = Math.min(BLOCK_BYTES, length - offset);
    const header = Buffer.alloc(WORD_BYTES + 1);
    header.writeUInt32LE(address + offset);
    header[WORD_BYTES] = size / WORD_BYTES - 1;
    return { offset, length: size, range: `${size} bytes at ${hexadecimal(address + offset)}`, header };
  });
}

function readBlock({ length, range, header }: Block): Exchange {
  return { purpose: `read ${range}`, request: Buffer.concat([Buffer.from('R'), header]), replyLength: length + 1 };
}

export function readExchanges(address: number, length: number): Exchange[] {
  return blocks(address, length).map(readBlock);
}

export function writeExchanges(address: number, bytes: Uint8Array): Exchange[] {
  return blocks(address, bytes.length).map(({ offset, length, range, header }) => ({
    purpose: `write ${range}`,
    request: Buffer.concat([Buffer.from('W'), header, bytes.subarray(offset, offset + length)]),
    replyLength: 1,
  }));
}

/** A whole session that replaces the firmware and starts it. The line has no checksum, so the image is read back. */
export function loadExchanges(address: number, image: Uint8Array): Exchange[] {
  const padded = new Uint8Array(Math.ceil(image.length / WORD_BYTES) * WORD_BYTES);
  padded.set(image);
  const checks = blocks(address, padded.length).map((block) => ({
    ...readBlock(block),
    purpose: `read back ${block.range}`,
    expected: padded.subarray(block.offset, block.offset + block.length),
  }));
  return [ATTACH, RESET, ...writeExchanges(address, padded), ...checks, RESUME, DETACH];
}

function findFault(exchange: Exchange, data: Uint8Array, status: number): string | undefined {
  if (exchange === ATTACH && data[GREETING.length] !== VERSION) {
    return `it speaks version ${data[GREETING.length]} of the protocol, and hwcc version ${VERSION}`;
  }
  const letter = String.fromCharCode(status);
  if (letter === 'E') return 'the bus answered with an error';
  if (letter !== 'K') return `its reply ends with ${hexadecimal(status)}; is the baud rate right?`;
  const wrong = exchange.expected?.findIndex((byte, offset) => byte !== data[offset]) ?? -1;
  return wrong < 0 ? undefined : `byte ${wrong} is not what was written`;
}

/**
 * Reads all that was `received` since the request. Gives undefined while the reply is incomplete, and throws if it
 * tells of a failure. The firmware may talk until the debug master attaches, so text before the greeting is skipped.
 */
export function readReply(exchange: Exchange, received: Uint8Array): Reply | undefined {
  const start = exchange === ATTACH ? Buffer.from(received).indexOf(GREETING) : 0;
  const end = start + exchange.replyLength;
  if (start < 0 || end > received.length) return undefined;
  const data = received.subarray(start, end - 1);
  const fault = findFault(exchange, data, received[end - 1]);
  if (fault) throw new ToolError(`the system could not ${exchange.purpose}: ${fault}`);
  return { data, rest: received.subarray(end) };
}
