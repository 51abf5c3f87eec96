import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';

/** What a program prints when gcc builds it with glibc, one byte in each character. */
export function printedWithGcc(source: string): Promise<string> {
  return withScratchFolder(async (folder) => {
    await writeFile(join(folder, 'main.c'), source);
    return runTool(packageFile('scripts/run-with-gcc'), ['-w', '-fno-builtin', 'main.c'], folder);
  });
}
