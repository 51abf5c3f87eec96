/** Writes a trace as it is made. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { obtain } from '../support/collections.js';
import { formatLocation, InputError, type SourceLocation } from '../support/diagnostics.js';
import { type OutsideBuffer, TRACE_MARK, TRACE_VERSION, type Variable } from './format.js';

const BUFFERED_CHARACTERS = 2 ** 16;

export function traceHeader(variables: readonly Variable[]): string {
  return `${TRACE_MARK} ${TRACE_VERSION}\n${variables.map((variable) => `variable ${JSON.stringify(variable)}\n`).join('')}`;
}

/** Numbers places from 1, and declares each before its first use. 0 stands for none. */
export class Places {
  private readonly numbers = new Map<string, number>();

  constructor(private readonly declare: (line: string) => void) {}

  numberOf(location: SourceLocation | undefined): number {
    if (!location) return 0;
    return obtain(this.numbers, formatLocation(location), () => {
      const { file, line, column } = location;
      this.declare(`place ${JSON.stringify({ file, line, column })}\n`);
      return this.numbers.size + 1;
    });
  }
}

export class TraceWriter {
  readonly places = new Places((line) => this.append(line));
  private readonly descriptor: number;
  private text: string;

  constructor(file: string, variables: readonly Variable[]) {
    this.descriptor = explainFailure(() => openSync(file, 'w'));
    this.text = traceHeader(variables);
  }

  access(writes: boolean, variable: number, index: number, value: number | bigint, place: number): void {
    this.append(`${writes ? 'w' : 'r'} ${variable} ${index.toString(16)} ${value.toString(16)} ${place}\n`);
  }

  buffer(buffer: OutsideBuffer): void {
    this.append(`buffer ${JSON.stringify(buffer)}\n`);
  }

  endCall(): void {
    this.append('done\n');
  }

  close(): void {
    try {
      this.text += 'end\n';
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private append(line: string): void {
    if ((this.text += line).length > BUFFERED_CHARACTERS) this.flush();
  }

  private flush(): void {
    explainFailure(() => writeFileSync(this.descriptor, this.text));
    this.text = '';
  }
}

function explainFailure<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot write the trace (${(error as NodeJS.ErrnoException).code})`);
  }
}
