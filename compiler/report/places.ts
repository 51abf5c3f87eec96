/** Numbers the source files that the report cites, and gathers their text. */
import type { CompileOptions } from '../driver/options.js';
import { obtain } from '../support/collections.js';
import { InputError, type SourceLocation } from '../support/diagnostics.js';
import { BUILT_IN_DIRECTORY, normalizeText, readTextFile } from '../support/text-file.js';
import type { Place, SourceFile } from './data.js';

export class Places {
  private readonly numbers = new Map<string, number>();

  of(location: Pick<SourceLocation, 'file' | 'line'>): Place;
  of(location: Pick<SourceLocation, 'file' | 'line'> | undefined): Place | undefined;
  of(location: Pick<SourceLocation, 'file' | 'line'> | undefined): Place | undefined {
    return location && [obtain(this.numbers, location.file, () => this.numbers.size), location.line];
  }

  /** A `#line` may name any file at all, so only those that the compiler did read are copied into the report. */
  files(read: readonly string[], held: CompileOptions['sources']): SourceFile[] {
    const wasRead = new Set(read);
    return Array.from(this.numbers.keys(), (name) => {
      const isBuiltIn = name.startsWith(`${BUILT_IN_DIRECTORY}/`) && !name.includes('..');
      return { name, text: wasRead.has(name) || isBuiltIn ? textOf(name, held) : undefined };
    });
  }
}

function textOf(name: string, held: CompileOptions['sources']): string | undefined {
  try {
    return normalizeText(held?.get(name) ?? readTextFile(name));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
