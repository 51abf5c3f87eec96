import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { preprocess, type Preprocessed } from '../../compiler/frontend/preprocessor/index.js';
import { formatLocation } from '../../compiler/support/diagnostics.js';
import { spelled } from '../../scripts/fuzz/preprocessor-trials.js';
import { expand, tokensOf } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'hwcc-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(files: Record<string, string | Buffer>): Preprocessed {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return preprocess(join(folder, Object.keys(files)[0]), { warn: () => undefined });
}

describe('headers', () => {
  it('are sought beside the includer, then under -I, then among the built-in ones', () => {
    const headers = { 'a.h': 'beside', 'i/a.h': 'first\n#include "b.h"', 'i/b.h': 'b', 'i/stdio.h': 'mine' };
    const source = '#include "a.h"\n#include <a.h>\n#include <stdio.h>\n#include "stdbool.h"\nbool';
    expect(expand(source, { headers, includeDirectories: ['i'] })).toBe('beside first b mine _Bool');
  });

  it('go on down the path with #include_next', () => {
    const headers = { 'i/a.h': '1\n#include_next <a.h>', 'j/a.h': '2\n#if __has_include_next(<a.h>)\n3\n#endif' };
    expect(expand('#include <a.h>', { headers, includeDirectories: ['i', 'j'] })).toBe('1 2');
  });

  it('may be named by a macro, but a written name is not expanded', () => {
    const source = '#define a b\n#define H <a.h>\n#include H\n#include <a.h>\n#if __has_include("no.h")\nno\n#endif';
    expect(expand(source, { headers: { 'a.h': 'A', 'b.h': 'B' }, includeDirectories: ['.'] })).toBe('B A');
  });

  it('are read once under #pragma once, by whatever name, and are listed', () => {
    symlinkSync('once.h', join(folder, 'link.h'));
    const { tokens, dependencies } = read({
      'once.c': '#include "once.h"\n#include "sub/up.h"\n#include "link.h"\n#include <stdbool.h>',
      'once.h': '#pragma once\nonly',
      'sub/up.h': '#include "../once.h"',
    });
    expect(spelled(tokens)).toBe('only');
    expect(dependencies).toEqual(['once.c', 'once.h', 'sub/up.h'].map((name) => join(folder, name)));
  });
});

describe('files as people save them', () => {
  const text = '#define A \\\n 1\n\f\tx A "é" größe';
  const utf16 = (source: string): Buffer => Buffer.from(source, 'utf16le');

  it.each(
    Object.entries({
      'no final newline': text,
      CRLF: `${text}\n`.replaceAll('\n', '\r\n'),
      CR: text.replaceAll('\n', '\r'),
      'a byte order mark': `\ufeff${text}`,
      'a final Ctrl-Z': `${text}\n\x1a`,
      'UTF-16LE': utf16(`\ufeff${text}`),
      'UTF-16BE': utf16(`\ufeff${text}`).swap16(),
      'UTF-16 without a mark': utf16(text),
    }),
  )('%s', (_, contents) => {
    const { tokens } = read({ 'saved.c': contents });
    const places = tokens.map(({ text, location }) => `${text}@${location.line}:${location.column}`);
    expect(places).toEqual(['x@3:3', '1@3:5', '"é"@3:7', 'größe@3:11']);
  });

  it('keeps the bytes of Latin-1 literals', () => {
    const { tokens } = read({ 'latin.c': Buffer.from('/* \xe9 */ "\xe91" \'\xff\' gr\xf6\xdfe', 'latin1') });
    expect(spelled(tokens)).toBe(`"\\3511" '\\377' größe`);
  });

  it('counts columns in characters', () => {
    expect(tokensOf('"😀" x').map(({ location }) => location.column)).toEqual([1, 5]);
  });

  it('says what a file is when it is not C', () => {
    expect(() => read({ 'a.out': '\x7fELF\x02\0\0' })).toThrow('is a compiled program or object file');
    expect(() => read({ 'data.c': 'ab\0\0\x01' })).toThrow('is a binary file');
    expect(() => read({ 'kernel.cpp': 'int x;' })).toThrow('is C++ by its name');
    expect(() => preprocess(folder, { warn: () => undefined })).toThrow('it is a directory');
    expect(() => preprocess(join(folder, 'absent.c'), { warn: () => undefined })).toThrow('no such file');
  });
});

it('places the body of a macro at its use, and the arguments where they stand', () => {
  const places = tokensOf('#define F(a) - a\n  F(\n x)').map(({ location }) => formatLocation(location));
  expect(places).toEqual(['main.c:2:3', 'main.c:3:2']);
});

it('applies -D and -U in order', () => {
  const define = (text: string) => ({ kind: 'define', text }) as const;
  const macros = [
    define('A'),
    define('B=x==2'),
    define('F(a)=a a'),
    define('C'),
    { kind: 'undefine', text: 'C' } as const,
  ];
  expect(expand('A B F(3) C', { macros })).toBe('1 x == 2 3 3 C');
});

it('has a fixed date and time', () => {
  expect(expand('__DATE__ __TIME__ __HWCC__')).toBe('"Jan  1 1970" "00:00:00" 1');
});

it('expands the values of an HLS pragma, and not its keywords', () => {
  const source =
    '#define II 2\n#define pipeline 0\n#pragma HLS pipeline II=II\n#pragma GCC unroll II\n#pragma other II';
  expect(expand(source)).toBe('#pragma HLS pipeline II=2 #pragma GCC unroll II #pragma other II');
});
