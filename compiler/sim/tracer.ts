/** Writes the trace of a run of the reference program. */
import type { Observer } from '../fsmd/interpreter/index.js';
import { sizeOf } from '../ir/data-type.js';
import { type Program, TRAP_REASONS } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { obtain } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { referenceObserverOf } from '../trace/observe.js';
import { significantBits, type Subject } from '../trace/variables.js';
import { TraceWriter } from '../trace/writer.js';
import type { RecordedCall, Watcher } from './recording.js';

export class Tracer implements Watcher {
  readonly observer: Observer;
  accesses = 0;
  private readonly writer: TraceWriter;
  private readonly places = new Map<SourceLocation | undefined, number>();
  /** The last that was declared at each address. */
  private readonly buffers = new Map<number, string>();
  private readonly resultBits: bigint;
  private exit?: SourceLocation;

  constructor(
    file: string,
    program: Program,
    private readonly subjects: readonly Subject[],
  ) {
    this.writer = new TraceWriter(
      file,
      subjects.map(({ variable }) => variable),
    );
    this.resultBits = significantBits(functionNamed(program, program.top).signature.result);
    this.observer = {
      ...referenceObserverOf(subjects, program, this.listen.bind(this)),
      state: ({ name }, { next }) => {
        if (next.kind === 'trap' || (next.kind === 'return' && name === program.top)) this.exit = next.location;
      },
    };
  }

  callEnded({ outcome, regions }: RecordedCall): void {
    const port = this.subjects.findIndex(({ kind }) => kind === outcome.kind);
    if (port >= 0 && outcome.kind === 'trap')
      this.listen(port, true, TRAP_REASONS.indexOf(outcome.reason), outcome.code, this.exit);
    if (port >= 0 && outcome.kind === 'return')
      this.listen(port, true, 0, (outcome.value ?? 0n) & this.resultBits, this.exit);
    for (const { name, address, bytes, type } of regions) {
      const buffer = {
        name,
        address,
        size: bytes.length,
        stride: (type.kind === 'array' && sizeOf(type.element)) || undefined,
      };
      if (this.buffers.get(address) !== JSON.stringify(buffer)) this.writer.buffer(buffer);
      this.buffers.set(address, JSON.stringify(buffer));
    }
    this.writer.endCall();
  }

  close(): void {
    this.writer.close();
  }

  private listen(
    subject: number,
    writes: boolean,
    index: number,
    value: number | bigint,
    location?: SourceLocation,
  ): void {
    const place = obtain(this.places, location, () => this.writer.places.numberOf(location));
    this.writer.access(writes, subject, index, value, place);
    this.accesses++;
  }
}
