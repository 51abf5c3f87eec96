/** The C library is ordinary C in `runtime-ip/libc/`. A file of it is compiled only when a program needs a function in it. */
import { readdirSync, readFileSync } from 'node:fs';
import { BUILT_IN_DIRECTORY, pathOnDisk } from '../support/text-file.js';

const DIRECTORY = `${BUILT_IN_DIRECTORY}/libc`;

/** The library starts each public definition in the first column, with its name on that line. */
const DEFINITION = /^(?!static|typedef)\w[\w *]*?\b(\w+)\([^;{]*\{/gm;

let index: ReadonlyMap<string, string> | undefined;

/** The file, under a name that `preprocess` can open, that defines a function of the C library. */
export function libraryFileDefining(name: string): string | undefined {
  index ??= new Map(
    readdirSync(pathOnDisk(DIRECTORY))
      .filter((entry) => entry.endsWith('.c'))
      .flatMap((entry) => {
        const file = `${DIRECTORY}/${entry}`;
        return [...readFileSync(pathOnDisk(file), 'utf8').matchAll(DEFINITION)].map(
          (match) => [match[1], file] as const,
        );
      }),
  );
  return index.get(name);
}
