import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { libraryFileDefining } from '../../compiler/frontend/library.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { run } from '../sim/support.js';
import { printedWithGcc } from './gcc.js';

const PROGRAMS = packageFile('test/library/programs');

it.each(readdirSync(PROGRAMS))('%s prints what it does with glibc', async (file) => {
  const source = readFileSync(`${PROGRAMS}/${file}`, 'utf8');
  const warnings: string[] = [];
  const { stdout } = await run(source, { warn: ({ message }) => warnings.push(message) });
  expect(stdout).toBe(await printedWithGcc(source));
  expect(warnings).toEqual([]);
});

it('compiles all the headers together', async () => {
  const headers = readdirSync(packageFile('runtime-ip/include'), { recursive: true, encoding: 'utf8' });
  const includes = headers.filter((name) => name.endsWith('.h')).map((name) => `#include <${name}>\n`);
  const { stdout } = await run(`${includes.join('')}int main(void) { printf("%" PRIu64, UINT64_MAX); }`);
  expect(stdout).toBe('18446744073709551615');
});

it('finds the file that defines a function', () => {
  expect(libraryFileDefining('strlen')).toBe('<hwcc>/libc/string.c');
  expect(libraryFileDefining('modf')).toBe('<hwcc>/libc/math/round.c');
  expect(libraryFileDefining('modff')).toBe('<hwcc>/libc/math/single/round.c');
  expect(['malloc', 'merge', 'NAME'].map(libraryFileDefining)).toEqual([undefined, undefined, undefined]);
});
