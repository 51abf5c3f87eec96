/** The C library is ordinary C in `runtime-ip/libc/`. A file of it is compiled only when a program needs a function in it. */
import { readdirSync, readFileSync } from 'node:fs';
import { BUILT_IN_DIRECTORY, pathOnDisk } from '../support/text-file.js';

const LIBRARY = `${BUILT_IN_DIRECTORY}/libc`;

/** The library starts each public definition in the first column, with its name, or `NAME(name)`, on that line. */
const DEFINITION = /^(?!static|typedef)\w[\w *]*?\b(?:NAME\((\w+)\)|(\w+))\([^;{]*\{/gm;

let index: ReadonlyMap<string, string> | undefined;

/** The file, under a name that `preprocess` can open, that defines a function of the C library. */
export function libraryFileDefining(name: string): string | undefined {
  index ??= new Map([
    ...definitionsIn(LIBRARY).map(([defined, file]) => [defined, `${LIBRARY}/${file}`] as const),
    ...definitionsIn(`${LIBRARY}/math`).flatMap(([defined, file]) => [
      [defined, `${LIBRARY}/math/${file}`] as const,
      [`${defined}f`, `${LIBRARY}/math/single/${file}`] as const,
    ]),
  ]);
  return index.get(name);
}

function definitionsIn(directory: string): (readonly [name: string, file: string])[] {
  const files = readdirSync(pathOnDisk(directory)).filter((file) => file.endsWith('.c'));
  return files.flatMap((file) => {
    const text = readFileSync(pathOnDisk(`${directory}/${file}`), 'utf8');
    return [...text.matchAll(DEFINITION)].map((match) => [match.at(1) ?? match[2], file] as const);
  });
}
