/**
 * Results go to standard output and everything else to standard error. On a terminal, the last line of standard error
 * says what is being done, once that has taken long enough for anyone to wonder.
 */
const QUIET_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;
const NEWLINE = 0x0a;

type Colour = 'green' | 'yellow' | 'red';

export function usesColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb';
}

export function paint(colour: Colour, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const code = { red: 31, green: 32, yellow: 33 }[colour];
  return usesColour(stream) ? `\x1b[${code}m${text}\x1b[39m` : text;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** The lines of a table, whose first `textColumns` are flush left and the others flush right. */
export function alignColumns(rows: readonly (readonly string[])[], textColumns: number): string[] {
  const widths = (rows.at(0) ?? []).map((_, at) => rows.reduce((widest, row) => Math.max(widest, row[at].length), 0));
  const pad = (cell: string, at: number): string =>
    at < textColumns ? cell.padEnd(widths[at]) : cell.padStart(widths[at]);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

export class Terminal {
  private activity = '';
  private timer?: NodeJS.Timeout;
  private activityShown = false;
  private midLine = false;

  /** Starts a line of its own, even after a program that left one unfinished. */
  result(line: string): void {
    this.eraseActivity();
    process.stdout.write(`${this.midLine ? '\n' : ''}${line}\n`);
    this.midLine = false;
  }

  programOutput(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.endActivity();
    process.stdout.write(bytes);
    this.midLine = bytes.at(-1) !== NEWLINE;
  }

  remark(line: string): void {
    this.eraseActivity();
    process.stderr.write(`${line}\n`);
  }

  showActivity(description: string): void {
    this.activity = description;
    if (this.timer || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    this.timer = setInterval(() => this.drawActivity(), REDRAW_MILLISECONDS).unref();
  }

  endActivity(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.eraseActivity();
  }

  private drawActivity(): void {
    const elapsed = performance.now();
    if (elapsed < QUIET_MILLISECONDS) return;
    const line = `[${(elapsed / 1000).toFixed(1)} s] ${this.activity}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.activityShown = true;
  }

  private eraseActivity(): void {
    if (this.activityShown) process.stderr.write('\r\x1b[K');
    this.activityShown = false;
  }
}
