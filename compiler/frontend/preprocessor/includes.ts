/** Finds headers in gcc's order: beside the including file (for "name" only), in each `-I` directory, then built in. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, posix } from 'node:path';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { BUILT_IN_DIRECTORY, pathOnDisk } from '../../support/text-file.js';
import type { Expander } from './expander.js';
import { spell, type Lexeme } from './lexer.js';

export interface HeaderName {
  readonly name: string;
  readonly angled: boolean;
  readonly location: SourceLocation;
}

export interface FoundFile {
  readonly path: string;
  /** Where in the list of directories an `#include_next` in this file goes on. */
  readonly nextDirectory?: number;
}

const CPP_HEADER = /^(\w+|.*\.(hpp|hh|hxx)|bits\/stdc\+\+\.h)$/;
/** Those of other synthesis tools, which their manuals put in quotes. */
const CPP_HLS_HEADER = /^(ap_(int|fixed)|hls_(stream|math|vector|task)|ac_(int|fixed|float|channel)|systemc)\.h$/;

export function readHeaderName(input: Expander, directive: Lexeme): HeaderName {
  const first = input.next();
  const location = (first ?? directive).location;
  if (first?.kind === 'string' && /^"./.test(first.text.slice(0, -1))) {
    return { name: first.text.slice(1, -1), angled: false, location };
  }
  if (first?.text === '<') {
    // Between brackets that are written out, a word such as `assert` in <assert.h> is no macro.
    const expands = input.isInsideMacro();
    const take = (): Lexeme | undefined => (expands ? input.next() : input.nextUnexpanded());
    const parts: Lexeme[] = [];
    for (let token = take(); token; token = take()) {
      if (token.text === '>' && parts.length > 0) return { name: spell(parts), angled: true, location };
      parts.push(token);
    }
  }
  throw new InputError('expected the name of a header, as "name.h" or <name.h>', location);
}

export function missingHeader({ name, angled, location }: HeaderName): InputError {
  if (CPP_HLS_HEADER.test(name) || (angled && CPP_HEADER.test(name))) {
    const advice = /^c(std\w+|math|string|assert|ctype|limits|float)$/.test(name)
      ? `use <${name.slice(1)}.h>`
      : undefined;
    return new InputError(`<${name}> is a C++ header, and hwcc reads C`, location, advice);
  }
  return new InputError(`cannot find the header '${name}'`, location, 'name the directory that holds it with -I');
}

export class HeaderSearch {
  private readonly directories: readonly string[];

  constructor(
    directories: readonly string[],
    private readonly sources?: ReadonlyMap<string, string>,
  ) {
    this.directories = [...new Set(directories), `${BUILT_IN_DIRECTORY}/include`];
  }

  find({ name, angled }: HeaderName, includer: FoundFile, next: boolean): FoundFile | undefined {
    const start = next ? includer.nextDirectory : undefined;
    const candidates: FoundFile[] = this.directories
      .map((directory, index) => ({ path: join(directory, name), nextDirectory: index + 1 }))
      .slice(start);
    if (!angled && start === undefined)
      candidates.unshift({ path: join(dirname(includer.path), name), nextDirectory: 0 });
    return (
      candidates.find(({ path }) => this.sources?.has(path) === true || isFile(path)) ??
      (this.sources?.has(name) ? { path: name } : undefined)
    );
  }

  /** The same for every name of one file. */
  identity(path: string): string {
    return this.sources?.has(path) ? path : realpathSync.native(pathOnDisk(path));
  }
}

/** `..` is left for the system to resolve where the directory before it might be a symbolic link. */
function join(directory: string, name: string): string {
  if (isAbsolute(name)) return name;
  const written = `${directory}/${name}`;
  const tidy = posix.normalize(written);
  return name.includes('..') && isFile(written) && !isSameFile(written, tidy) ? written : tidy;
}

function isSameFile(path: string, other: string): boolean {
  return isFile(other) && realpathSync.native(pathOnDisk(path)) === realpathSync.native(pathOnDisk(other));
}

function isFile(path: string): boolean {
  try {
    return statSync(pathOnDisk(path), { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
