/**
 * Finds the programs in a tree of folders. A C file that defines `main` is a program. Where it is the only one in
 * its folder, the other C files there are part of it, but for those that some file includes.
 */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';

export interface BenchmarkProgram {
  readonly name: string;
  readonly files: readonly string[];
}

export function findPrograms(place: string): BenchmarkProgram[] {
  if (!statSync(place).isDirectory()) return [{ name: path.parse(place).name, files: [place] }];
  const entries = readdirSync(place)
    .sort()
    .map((entry) => path.join(place, entry));
  const folders = entries.filter((entry) => statSync(entry).isDirectory());
  const sources = entries.filter((entry) => entry.endsWith('.c') && !folders.includes(entry));
  return [...programsAmong(sources), ...folders.flatMap(findPrograms)];
}

function programsAmong(sources: readonly string[]): BenchmarkProgram[] {
  const texts = new Map(sources.map((file) => [file, withoutComments(readFileSync(file, 'latin1'))]));
  const included = new Set([...texts].flatMap(([file, text]) => includedBy(file, text)));
  const units = sources.filter((file) => !included.has(file));
  const mains = units.filter((file) => /\bmain\s*\([^)]*\)[^;{]*\{/.test(texts.get(file) ?? ''));
  if (mains.length !== 1) return mains.map((file) => ({ name: path.parse(file).name, files: [file] }));

  const [main] = mains;
  const isProject = sources.length > 1 || path.basename(main) === 'main.c';
  const name = isProject ? path.basename(path.dirname(path.resolve(main))) : path.parse(main).name;
  return [{ name, files: [main, ...units.filter((file) => file !== main)] }];
}

function withoutComments(text: string): string {
  return text.replace(/("(?:\\.|[^"\\\n])*")|\/\*[^]*?\*\/|\/\/.*/g, (_, literal?: string) => literal ?? ' ');
}

function includedBy(file: string, text: string): string[] {
  return [...text.matchAll(/^\s*#\s*include\s*"([^"]+)"/gm)].map(([, name]) => path.join(path.dirname(file), name));
}
