/** A serial port of a POSIX system, set up by `stty`, so that hwcc needs no native module. */
import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { InputError } from '../support/diagnostics.js';
import { runTool } from '../support/tools.js';

/** A read gives what has come, or nothing after a tenth of a second. */
const SETTINGS = 'raw -echo cs8 -parenb -cstopb clocal -crtscts -ixoff -hupcl min 0 time 1'.split(' ');
/** At this rate a zero byte holds the line low for far longer than a frame. */
const BREAK_BAUD = 9600;
const BREAK_MILLISECONDS = 50;

export class SerialLine {
  private constructor(
    private readonly port: string,
    private readonly baud: number,
    private readonly handle: FileHandle,
  ) {}

  static async open(port: string, baud: number): Promise<SerialLine> {
    const handle = await open(port, constants.O_RDWR | constants.O_NOCTTY).catch((error: NodeJS.ErrnoException) => {
      const advice = error.code === 'EACCES' ? "join the group that owns it, often 'dialout'" : undefined;
      throw new InputError(`cannot open the serial port '${port}' (${error.code})`, undefined, advice);
    });
    if (isatty(handle.fd)) return new SerialLine(port, baud, handle);
    await handle.close();
    throw new InputError(`'${port}' is not a serial port`);
  }

  async sendBreak(): Promise<void> {
    await this.setRate(BREAK_BAUD);
    await this.write(Uint8Array.of(0));
    await sleep(BREAK_MILLISECONDS);
    await this.setRate(this.baud);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.handle.writeFile(bytes);
  }

  async read(): Promise<Uint8Array> {
    const { buffer, bytesRead } = await this.handle.read();
    return buffer.subarray(0, bytesRead);
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async setRate(baud: number): Promise<void> {
    await runTool('stty', [process.platform === 'linux' ? '-F' : '-f', this.port, String(baud), ...SETTINGS], '.');
  }
}
