/** The output folder while it is being built in a scratch place. Nothing reaches the user's until all is there. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../support/diagnostics.js';
import { templatesIn } from '../support/templates.js';

export interface OutputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export class Folder {
  private readonly outputs = new Set<string>();
  private readonly templates = templatesIn('soc')
    .addFilter('word', hexadecimalWord)
    .addFilter('shell', (words: readonly string[]) => words.map(shellWord).join(' '));

  constructor(readonly root: string) {}

  pathOf(name: string): string {
    return path.join(this.root, name);
  }

  read(name: string): Buffer {
    return readFileSync(this.pathOf(name));
  }

  write(name: string, contents: string | Uint8Array): void {
    mkdirSync(path.dirname(this.pathOf(name)), { recursive: true });
    writeFileSync(this.pathOf(name), contents);
    this.keep(name);
  }

  /** The template is that of the same name, unless another is given. */
  render(name: string, data: object, template = path.basename(name)): void {
    this.write(name, this.templates.render(`${template}.njk`, data));
  }

  /** Makes an output of a file that a tool wrote. */
  keep(name: string): void {
    this.outputs.add(name);
  }

  files(): OutputFile[] {
    return [...this.outputs].sort().map((name) => ({ name, bytes: this.read(name) }));
  }
}

/** Of a file that the user names. */
export function readBytesOf(file: string, advice?: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`cannot read '${file}' (${(error as NodeJS.ErrnoException).code})`, undefined, advice);
  }
}

export function hexadecimalWord(word: number): string {
  return word.toString(16).padStart(8, '0');
}

/** Only hwcc's own words come here; the user's stay in files of flags. */
function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word}'`;
}
