/** Gives damaged files to each reader, and to what first uses its result. Any file must give a result or a placed error. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { compileDesign } from '../../compiler/driver/compile.js';
import { readReference } from '../../compiler/driver/reference.js';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { runProgram } from '../../compiler/sim/run.js';
import { BudgetError, InputError } from '../../compiler/support/diagnostics.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { Random } from '../../compiler/support/random.js';
import { diffFiles } from '../../compiler/trace/diff/index.js';
import { Refuter } from '../../compiler/validate/refutation/index.js';
import { mutateText } from './mutate-text.js';

interface Reader {
  readonly extension: string;
  readonly samples: (folder: string) => readonly string[] | Promise<readonly string[]>;
  readonly read: (file: string) => unknown;
}

const sample = (name: string): string => packageFile(`scripts/fuzz/samples/${name}`);
const textOf = (file: string): string => readFileSync(file, 'utf8');
const DESIGN = sample('design.c');
const C_FOLDERS = ['test/frontend/programs', 'test/programs/c-cases'].map(packageFile);

/** As far as `hwcc check` goes before it proves. */
async function compareWithItself(file: string): Promise<void> {
  const { before, after } = await readSubjects([file, file], {});
  await new Refuter({ before: viewProgram(before), after: viewProgram(after) }).search({ work: 5000 });
}

export const READERS: Readonly<Record<string, Reader>> = {
  c: {
    extension: 'c',
    samples: () =>
      C_FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => path.join(folder, name)))
        .filter((file) => file.endsWith('.c'))
        .map((file) => textOf(file).replace(/\/\*[^]*?\*\//g, '')),
    read: (file) => readReference([file], { includeDirectories: C_FOLDERS }),
  },
  ir: {
    extension: 'ir',
    samples: async () => {
      const { dumps } = await compileDesign([DESIGN], { top: 'f', validate: false, dumpAfter: ['all'] });
      // Most words of a dump are those of its places, which hardly matter.
      const texts = dumps
        .filter(({ fileName }) => fileName.endsWith('.ir'))
        .map(({ text }) => text.replace(/ !("[^"]*":)?\d+:\d+/g, ''));
      return [texts[0], texts[1], texts[texts.length - 1]];
    },
    read: compareWithItself,
  },
  fsmd: { extension: 'fsmd', samples: () => [textOf(sample('machine.fsmd'))], read: compareWithItself },
  vectors: {
    extension: 'json',
    samples: () => [textOf(sample('vectors.json'))],
    read: (vectors) => runProgram([DESIGN], { top: 'f', vectors }),
  },
  trace: {
    extension: 'trace',
    samples: async (folder) => {
      const trace = path.join(folder, 'original.trace');
      await runProgram([DESIGN], { top: 'f', vectors: sample('vectors.json'), trace });
      return [textOf(trace)];
    },
    read: (file) => diffFiles([path.join(path.dirname(file), 'original.trace'), file]),
  },
  vcd: {
    extension: 'vcd',
    samples: () => [textOf(sample('waves.vcd'))],
    read: (file) => diffFiles([sample('waves.vcd'), file]),
  },
};

/** What is missing has no place. */
function isPlaced({ diagnostic }: InputError): boolean {
  return diagnostic.location !== undefined || /^no function named|no variable in common/.test(diagnostic.message);
}

export type Outcome = { readonly kind: 'read' | 'refused' } | { readonly kind: 'fault'; readonly details: string };

/** Gives a function that tries the mutant of a number. Each is left in `file`, where it can be found after a hang. */
export async function prepareTrials(
  name: string,
  folder: string,
): Promise<{ file: string; attempt: (number: number) => Promise<Outcome> }> {
  const { extension, samples, read } = READERS[name];
  const texts = await samples(folder);
  const file = path.join(folder, `current.${extension}`);
  const attempt = async (number: number): Promise<Outcome> => {
    const random = new Random(number);
    writeFileSync(file, mutateText(random.pick(texts), random));
    try {
      await read(file);
      return { kind: 'read' };
    } catch (error) {
      if (error instanceof BudgetError || (error instanceof InputError && isPlaced(error))) return { kind: 'refused' };
      return { kind: 'fault', details: error instanceof Error ? (error.stack ?? error.message) : String(error) };
    }
  };
  return { file, attempt };
}
