import { describe, expect, test } from 'vitest';
import {
  ATTACH,
  DETACH,
  type Exchange,
  HALT,
  loadExchanges,
  LOCATE,
  readExchanges,
  readReply,
  RESET,
  RESUME,
  writeExchanges,
} from '../../compiler/soc/debug-protocol.js';
import { assemble, CLOCKS_PER_BIT, type HostStep, RAM, runProgram, wordsOf } from './bench.js';

const BREAK: HostStep = { kind: 'hold-low', cycles: 18 * CLOCKS_PER_BIT };
const GREETING = '\xffhw\x01K';
const COUNTER = RAM + 0x100;
const COUNT = 'la s0, counter; again: addi a0, a0, 1; sw a0, 0(s0); j again; .org 0x100; counter: .word 0';

const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');

/** A session in which the host listens after each request, the last one for a fixed time. */
function session(exchanges: readonly Pick<Exchange, 'request'>[]): HostStep[] {
  const steps = exchanges.flatMap(({ request }): HostStep[] => [
    { kind: 'send', bytes: request },
    { kind: 'await-silence' },
  ]);
  return [{ kind: 'wait', cycles: 200 }, BREAK, ...steps.slice(0, -1), { kind: 'wait', cycles: 1500 }];
}

/** The words of each reply. */
async function converse(firmware: string, exchanges: readonly Exchange[]): Promise<number[][]> {
  const { heard } = await runProgram(firmware, { host: session(exchanges) });
  return exchanges.map((exchange, index) => wordsOf(readReply(exchange, heard[index])!.data));
}

describe('the debug master', () => {
  // The first image is longer than one block of the protocol.
  test.each([
    ['talks', `li a0, 'o'; poke GPIO_OUT, 5; again: send a0; j again`, '.org 1020;'],
    ['sleeps', 'wfi', ''],
    ['waits for a slave that never answers', 'peek PROBE_HANG', ''],
  ])('loads new firmware, which runs, in place of one that %s', async (_, old, padding) => {
    const image = await assemble(`
      peek GPIO_OUT; la s0, text
      next: lbu a0, 0(s0); beqz a0, end; send a0; addi s0, s0, 1; j next
      end: await_uart 4; exit
      ${padding} text: .asciz "new firmware"`);
    const exchanges = loadExchanges(RAM, image);
    const { heard, words, exit } = await runProgram(old, { host: session(exchanges) });
    const rests = exchanges.map((exchange, index) => readReply(exchange, heard[index])?.rest.toString());
    expect(rests).toEqual([...exchanges.slice(1).map(() => ''), 'new firmware']);
    expect(words).toEqual([0]);
    expect(exit?.code).toBe(0);
  });

  test('reads the bus while the processor runs, halts it, and lets it go on', async () => {
    const [read] = readExchanges(COUNTER, 4);
    const replies = await converse(COUNT, [ATTACH, read, LOCATE, HALT, read, LOCATE, read, RESUME, read]);
    const [, [early], [runningAt], , [stopped], [haltedAt], [still], , [later]] = replies;
    expect(0 < early && early < stopped && stopped < later).toBe(true);
    expect(still).toBe(stopped);
    expect([RAM + 8, RAM + 12, RAM + 16]).toContain(runningAt);
    expect([RAM + 8, RAM + 12, RAM + 16]).toContain(haltedAt - 1);
  });

  test('holds the processor at its first instruction after a reset', async () => {
    expect(await converse(COUNT, [ATTACH, RESET, LOCATE])).toEqual([[0x0177_68ff], [], [RAM + 1]]);
  });

  test('has the processor fetch anew the instruction at which it halted', async () => {
    const patch = writeExchanges(RAM, await assemble('nop'));
    const { exit } = await runProgram('j .; exit', { host: session([ATTACH, HALT, ...patch, RESUME]) });
    expect(exit?.code).toBe(0);
  });

  test("delays the firmware's text without losing any", async () => {
    const alphabet = `li a0, 'a'; li a1, 'z'; next: send a0; addi a0, a0, 1; ble a0, a1, next; wfi`;
    const { heard } = await runProgram(alphabet, { host: session([ATTACH, DETACH]) });
    expect(heard[0].toString('latin1')).toMatch(/^abc[d-x]+\xff/);
    expect(Buffer.concat(heard).toString('latin1').replace(`${GREETING}K`, '')).toBe('abcdefghijklmnopqrstuvwxyz');
  });

  test('reports a bus error and an unknown command, and stays in step', async () => {
    const edge = RAM + 48 * 1024 - 4;
    const requests = [...writeExchanges(edge, bytes('fitslost')), ...readExchanges(edge, 8), { request: bytes('z') }];
    const { heard } = await runProgram('wfi', { host: session([ATTACH, ...requests, HALT]) });
    expect(heard.map((reply) => reply.toString('latin1'))).toEqual([GREETING, 'E', 'fits\0\0\0\0E', '?', 'K']);
  });

  test.each([
    ['half a command', { request: bytes('W\0\0') }],
    ['a read that nobody answers', readExchanges(0x17c, 4)[0]],
  ])('starts afresh on a break after %s', async (_, stuck) => {
    const host = [...session([ATTACH, stuck]), ...session([ATTACH, ...readExchanges(RAM + 4, 4)])];
    const { heard } = await runProgram('j .; .ascii "word"', { host });
    expect(heard.map((reply) => reply.toString('latin1'))).toEqual([GREETING, GREETING, 'wordK']);
  });
});

describe('the host', () => {
  const exchanges = loadExchanges(0x100, bytes('abcde'));
  const [, , write, check] = exchanges;

  test('pads an image to whole words', () => {
    const requests = exchanges.map(({ request }) => Buffer.from(request).toString('latin1'));
    expect(requests).toEqual(['A', 'X', 'W\0\x01\0\0\x01abcde\0\0\0', 'R\0\x01\0\0\x01', 'G', 'D']);
  });

  test('waits for the whole of a reply', () => {
    expect(readReply(ATTACH, bytes('some text'))).toBeUndefined();
    expect(readReply(ATTACH, bytes('text\xffhw\x01'))).toBeUndefined();
    expect(readReply(check, bytes('abcde\0\0\0'))).toBeUndefined();
  });

  test.each([
    [write, 'E', 'could not write 8 bytes at 0x100: the bus answered with an error'],
    [write, '\x80', 'its reply ends with 0x80; is the baud rate right?'],
    [check, 'abcdX\0\0\0K', 'could not read back 8 bytes at 0x100: byte 4 is not what was written'],
    [ATTACH, '\xffhw\x02K', 'it speaks version 2 of the protocol'],
  ])('refuses bad reply %#', (exchange, reply, message) => {
    expect(() => readReply(exchange, bytes(reply))).toThrow(message);
  });

  test('refuses a range that is not whole words', () => {
    expect(() => readExchanges(2, 4)).toThrow('4 bytes at 0x2 are not whole words of the bus');
  });
});
