/**
 * The front end: from C files to SSA.
 *
 *     preprocessor/ ─tokens─▶ syntax/ ─AST─▶ typing/ ─typed tree─▶ linker.ts ─▶ lowering/ ─▶ Program
 */
import type { Program } from '../ir/program.js';
import { InputError } from '../support/diagnostics.js';
import { Linker } from './linker.js';
import { type LoweringOptions, lowerProgram } from './lowering/program.js';
import { strayPragma } from './pragmas/reader.js';
import { preprocess, type PreprocessorOptions } from './preprocessor/index.js';
import { parse } from './syntax/parse.js';
import { loadTreeSitter } from './syntax/tree-sitter.js';
import { checkUnit } from './typing/check.js';
import type { TranslationUnit } from './typing/tree.js';

export interface FrontEndOptions extends PreprocessorOptions, LoweringOptions {
  /** Told of each source file and each header of the user's. */
  readonly onFileRead?: (path: string) => void;
}

export async function readC(files: readonly string[], options: FrontEndOptions): Promise<Program> {
  const treeSitter = await loadTreeSitter();
  const readUnit = (file: string, settings: Omit<FrontEndOptions, 'top'>): TranslationUnit => {
    const { tokens, dependencies } = preprocess(file, settings);
    for (const path of dependencies) settings.onFileRead?.(path);
    const declarations = parse(tokens, file, treeSitter, (pragma) =>
      settings.pragmas?.faults.push(strayPragma(pragma)),
    );
    return checkUnit(declarations, {
      warn: settings.warn,
      libraryType: (name) => linker.libraryFunction(name)?.type,
    });
  };
  // The user's macros and include directories must not change the library.
  const linker: Linker = new Linker((file) => readUnit(file, { warn: options.warn }));
  for (const file of files) linker.add(readUnit(file, options));
  if (files.length === 1 && linker.entities.length === 0)
    throw new InputError(`'${files[0]}' defines no function`, { file: files[0], line: 1, column: 1 });
  return lowerProgram(linker, options);
}
