/** Loads the firmware of a system's folder through the debug port: into a board on a serial line, or into a simulation. */
import path from 'node:path';
import { InputError, ToolError } from '../support/diagnostics.js';
import { withScratchFolder } from '../support/tools.js';
import { IDENTITY_ADDRESS } from './address-map.js';
import {
  ATTACH,
  DETACH,
  type Exchange,
  loadExchanges,
  readExchanges,
  readReply,
  type Reply,
  RESET,
  RESUME,
} from './debug-protocol.js';
import { imageOf } from './firmware.js';
import { Folder, readBytesOf } from './folder.js';
import { type MemoryMap, readMemoryMap } from './memory-map.js';
import type { SimulationOptions } from './options.js';
import { SerialLine } from './serial-line.js';
import { Bench, command, type Run } from './simulate.js';

interface Session {
  readonly map: MemoryMap;
  readonly bytes: number;
  readonly exchanges: readonly Exchange[];
}

/** Far longer than the largest block takes on the line. */
const PATIENCE_MILLISECONDS = 3000;

function sessionFor(folder: string): Session {
  const map = readMemoryMap(folder);
  const image = readOutput(folder, 'firmware.bin');
  if (image.length === 0 || map.ram.stack + image.length > map.ram.size)
    throw new InputError(
      `'${path.join(folder, 'firmware.bin')}' is no firmware for this system`,
      undefined,
      'run make',
    );
  return { map, bytes: image.length, exchanges: loadExchanges(Number(map.ram.load), image) };
}

function readOutput(folder: string, name: string): Buffer {
  return readBytesOf(path.join(folder, name), 'run hwcc soc again');
}

/** `text` is what the new firmware had sent by the end of the session. */
export async function loadBoard(folder: string, port: string): Promise<{ bytes: number; text: Uint8Array }> {
  const { map, bytes, exchanges } = sessionFor(folder);
  const line = await SerialLine.open(port, map.baud);
  try {
    const [, , { data }] = await runSession(line, [ATTACH, RESET, ...readExchanges(IDENTITY_ADDRESS, 4)]);
    if (Buffer.from(data).readUInt32LE() !== Number(map.identity)) {
      for (const exchange of [RESUME, DETACH]) await converse(line, exchange);
      throw new InputError(`the board has other hardware than '${folder}'`, undefined, 'program it with the bitstream');
    }
    const replies = await runSession(line, exchanges);
    return { bytes, text: replies[replies.length - 1].rest };
  } finally {
    await line.close();
  }
}

async function runSession(line: SerialLine, exchanges: readonly Exchange[]): Promise<Reply[]> {
  await line.sendBreak();
  const replies: Reply[] = [];
  for (const exchange of exchanges) replies.push(await converse(line, exchange));
  return replies;
}

async function converse(line: SerialLine, exchange: Exchange): Promise<Reply> {
  await line.write(exchange.request);
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  let received = Buffer.alloc(0);
  while (performance.now() < deadline) {
    received = Buffer.concat([received, await line.read()]);
    const reply = readReply(exchange, received);
    if (reply) return reply;
  }
  throw new ToolError(`the system could not ${exchange.purpose}: no reply came; is its bitstream on the board?`);
}

/** The system starts with nothing in its RAM, so all that it runs has come over the line. */
export function loadSimulation(folder: string, options: SimulationOptions): Promise<{ bytes: number; run: Run }> {
  const { map, bytes, exchanges } = sessionFor(folder);
  return withScratchFolder(async (root) => {
    const copy = new Folder(root);
    for (const name of ['bench.v', ...map.sources]) copy.write(name, readOutput(folder, name));
    copy.write('firmware.hex', imageOf(map.ram, new Uint8Array()));
    let awaited = 0;
    const script = exchanges.flatMap(({ request, replyLength }) => [
      ...Array.from(request, (byte) => command('send', byte)),
      command('await', (awaited += replyLength)),
    ]);
    const run = await new Bench(root, map.sources, options).run([command('break'), ...script]);
    exchanges.reduce((received, exchange) => readReply(exchange, received)?.rest ?? new Uint8Array(), run.replies);
    return { bytes, run };
  });
}
