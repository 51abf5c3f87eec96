/** Reads the sections and symbols of an object file or a program, through binutils. */
import { lookup } from '../support/collections.js';
import { runBinutil } from './toolchain.js';

export interface Section {
  readonly object: string;
  readonly name: string;
  readonly size: number;
  readonly alignment: number;
}

export interface ObjectSymbol {
  readonly name: string;
  readonly binding: 'local' | 'global' | 'weak';
  /** In an object file, the offset in its section. */
  readonly value: number;
  readonly size: number;
  /** Absent for an absolute symbol. */
  readonly section?: Section;
  /** For a local symbol, the base name of the file that gcc compiled. */
  readonly source?: string;
}

const SECTION = /^ *\d+ (\S+) +([\da-f]{8})(?: +[\da-f]{8}){3} +2\*\*(\d+)/gm;
const SYMBOL = /^([\da-f]{8}) (.{7}) (\S+)\t([\da-f]{8}) (?:\.\w+ )?(.*)$/gm;

/** Those that the file defines. */
export async function readSymbols(object: string, cwd: string): Promise<ObjectSymbol[]> {
  const text = await runBinutil('objdump', ['--wide', '--section-headers', '--syms', object], cwd);
  const sections = new Map(
    Array.from(text.matchAll(SECTION), ([, name, size, power]) => [
      name,
      { object, name, size: parseInt(size, 16), alignment: 2 ** Number(power) },
    ]),
  );
  let source: string | undefined;
  return [...text.matchAll(SYMBOL)].flatMap(([, value, flags, section, size, name]): ObjectSymbol[] => {
    if (flags.endsWith('f')) source = name;
    if (section === '*UND*' || flags.includes('d')) return [];
    const binding = flags.startsWith('l') ? 'local' : flags.includes('w') ? 'weak' : 'global';
    const numbers = { value: parseInt(value, 16), size: parseInt(size, 16) };
    return [{ name, binding, ...numbers, section: sections.get(section), ...(binding === 'local' && { source }) }];
  });
}

export function valueOf(symbols: readonly ObjectSymbol[], wanted: string): number {
  return lookup(new Map(symbols.map(({ name, value }) => [name, value])), wanted);
}

/** The line on which each symbol is defined, by the debugging information. */
export async function readLines(object: string, cwd: string): Promise<Map<string, number>> {
  const text = await runBinutil('nm', ['--line-numbers', '--defined-only', object], cwd);
  return new Map(Array.from(text.matchAll(/^\S+ . (\S+)\t.*:(\d+)$/gm), ([, name, line]) => [name, Number(line)]));
}
