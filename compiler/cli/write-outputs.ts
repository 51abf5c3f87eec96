/**
 * Writes a command's files whole or not at all. Each goes to a temporary name beside its place, and only when all
 * are written are they renamed. It is all synchronous, so that no signal handler runs half-way through.
 */
import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../support/diagnostics.js';

export interface Output {
  readonly path: string;
  readonly text: string | Uint8Array;
}

export function writeOutputs(outputs: readonly Output[], inputs: readonly string[]): void {
  const destinations = outputs.map((output) => checkDestination(output.path, inputs));
  const temporaries = destinations.map(temporaryNameFor);
  const created: string[] = [];
  try {
    outputs.forEach((output, index) =>
      explainFailure(output.path, () => {
        const folder = mkdirSync(path.dirname(destinations[index]), { recursive: true });
        created.push(folder ?? temporaries[index]);
        writeFileSync(temporaries[index], output.text);
      }),
    );
    destinations.forEach((file, index) => explainFailure(file, () => renameSync(temporaries[index], file)));
  } catch (error) {
    for (const leftover of created) rmSync(leftover, { recursive: true, force: true });
    throw error;
  }
}

/**
 * For files that a job writes by itself, being too large to pass as text: `work` gets a temporary name for each that is
 * asked for. What it wrote is kept when it succeeds, or fails with one of `tellingErrors`, which those files explain.
 */
export async function withPendingOutputs<T>(
  files: readonly (string | undefined)[],
  invocation: { readonly inputs: readonly string[] },
  tellingErrors: readonly (new (message: string) => Error)[],
  work: (temporaries: readonly (string | undefined)[]) => Promise<T>,
): Promise<T> {
  const pending: (PendingOutput | undefined)[] = [];
  const keep = (): void => pending.forEach((output) => output?.keep(invocation.inputs));
  try {
    for (const file of files) pending.push(file === undefined ? undefined : new PendingOutput(file, invocation.inputs));
    const result = await work(pending.map((output) => output?.temporary)).catch((error: unknown) => {
      if (tellingErrors.some((kind) => error instanceof kind)) keep();
      throw error;
    });
    keep();
    return result;
  } finally {
    for (const output of pending) output?.cleanUp();
  }
}

class PendingOutput {
  readonly temporary: string;

  constructor(
    private readonly file: string,
    inputs: readonly string[],
  ) {
    this.temporary = temporaryNameFor(checkDestination(file, inputs));
    explainFailure(file, () => {
      mkdirSync(path.dirname(this.temporary), { recursive: true });
      writeFileSync(this.temporary, '');
    });
  }

  /** Puts the file in its place, if anything was written to it. */
  keep(inputs: readonly string[]): void {
    if (!statSync(this.temporary, { throwIfNoEntry: false })?.size) return;
    explainFailure(this.file, () => renameSync(this.temporary, checkDestination(this.file, inputs)));
  }

  cleanUp(): void {
    rmSync(this.temporary, { force: true });
  }
}

function temporaryNameFor(file: string): string {
  return path.join(path.dirname(file), `.hwcc-${process.pid}-${path.basename(file)}`);
}

/** Refuses a place that is not ours to replace. Returns where the file really goes, past any symbolic link. */
function checkDestination(file: string, inputs: readonly string[]): string {
  return explainFailure(file, () => {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (!existing) return file;
    if (!existing.isFile()) throw new InputError(`cannot write '${file}': it is not a regular file`);
    for (const input of inputs) {
      const source = statSync(input, { throwIfNoEntry: false });
      if (source?.dev === existing.dev && source.ino === existing.ino) {
        throw new InputError(
          `writing '${file}' would overwrite the input '${input}'`,
          undefined,
          'choose another place',
        );
      }
    }
    return realpathSync(file);
  });
}

function explainFailure<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
    throw known ? new InputError(`cannot write '${file}': ${known[1]}`) : error;
  }
}
