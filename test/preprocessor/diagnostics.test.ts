import { describe, expect, it } from 'vitest';
import { range } from '../../compiler/support/collections.js';
import type { Diagnostic } from '../../compiler/support/diagnostics.js';
import { renderDiagnostic } from '../../compiler/support/render-diagnostic.js';
import { expand } from './support.js';

it.each([
  ['x /* y', '1:3: this comment never ends'],
  ['x = "abc;\n', '1:5: this string lacks its closing "'],
  ['a @ b', "1:3: stray '@' in the program"],
  ['puts(“a”)', "1:6: the character '“' (U+201C) is not part of C"],
  ['int\u00a0x;', '1:4: a no-break space (U+00A0) is not part of C'],
  ['#inlcude <a.h>', '1:2: #inlcude is not a directive'],
  ['#include "a.h"', "1:10: cannot find the header 'a.h'"],
  ['#include <a.h', '1:10: expected the name of a header'],
  ['#include <vector>', '1:10: <vector> is a C++ header'],
  ['#include "ap_int.h"', '1:10: <ap_int.h> is a C++ header'],
  ['int x;\nusing namespace std;', '2:1: this is C++'],
  ['class A { };', '1:1: this is C++'],
  ["#error can't go on", "1:2: #error can't go on"],
  ['\n#ifdef A', '2:2: this #ifdef has no #endif'],
  ['#endif', '1:2: #endif without #if'],
  ['#if 1\n#else\n#elif 1\n#endif', '3:2: #elif after #else'],
  ['#if\n#endif', '1:2: expected a value at the end'],
  ['#if (1\n#endif', "1:6: expected ')' at the end"],
  ['#if 1 2\n#endif', "1:7: expected an operator in this condition, not '2'"],
  ['#if 1 / 0\n#endif', '1:7: division by zero'],
  ['#if 1.5\n#endif', "1:5: #if computes with integers, and '1.5' is not one"],
  ['#if sizeof(int)\n#endif', '1:5: #if cannot use sizeof'],
  ['#define 1', "1:9: '1' cannot be the name of a macro"],
  ['#define F(a', "1:10: the parameters of this macro lack their ')'"],
  ['#define F(a,)', "1:13: expected a parameter, not ')'"],
  ['#define F(a,a)', "1:13: this macro has two parameters named 'a'"],
  ['#define F(a) #b', "1:14: '#' must be followed by a parameter"],
  ['#define F(a) a ##', "1:16: '##' needs a token on each side"],
  ['#define F(a) a ## +\nF(x)', "2:1: pasting 'x' and '+' does not give one token"],
  ['#define F(a)\nF(1, 2)', "2:1: the macro 'F' takes 1 argument, not 2"],
  ['#define F(a)\nF(1', "2:1: the arguments of the macro 'F' lack their ')'"],
  ['#line x', '1:2: #line takes a line number'],
  ['_Pragma(1)', '1:1: _Pragma takes one string'],
])('refuses %j', (source, message) => {
  expect(() => expand(source)).toThrow(`main.c:${message}`);
});

it('warns of #warning and of a changed definition only', () => {
  const messages: string[] = [];
  const source = '#define A 1 + 2\n#define A 1  +  2\n#define A 3\n#warning look\n#define NULL 0\n#include <stddef.h>';
  expand(source, { warn: ({ message, location }) => messages.push(`${location?.line}: ${message}`) });
  expect(messages).toEqual(["3: the macro 'A' is redefined", '4: #warning look']);
});

describe('limits', () => {
  const doubling = (first: string): string =>
    `#define M0 ${first}\n${range(40)
      .map((n) => `#define M${n + 1} M${n} M${n}\n`)
      .join('')}M40`;
  const nested = (name: string, depth: number): string => `${`${name}(`.repeat(depth)}x${')'.repeat(depth)}`;

  it.each([
    ['levels of #include', '#include "main.c"'],
    ['uses of #include', '#if __INCLUDE_LEVEL__ < 50\n#include "main.c"\n#include "main.c"\n#endif'],
    ['steps of macro expansion', doubling(`DROP(${'x '.repeat(1000)})\n#define DROP(a)`)],
    ['steps of macro expansion', `#define P(a) a##a\n#define F(a) P(a)\n${nested('F', 40)}`],
    ['characters after preprocessing', doubling('1'.repeat(10_000))],
    ['macro calls nested in arguments', `#define F(a) a\n${nested('F', 1000)}`],
    ['levels of nesting in a condition', `#if ${nested('', 10_000)}\n#endif`],
  ])('stop at too many %s', (what, source) => {
    expect(() => expand(source)).toThrow(new RegExp(`^main.c:\\d+:\\d+: more than [\\d,]+ ${what}`));
  });

  it('leave room for a large table in a macro call, and a long chain of macros', () => {
    expect(expand(`#define T(...) { __VA_ARGS__ }\nT(${'1,'.repeat(100_000)})`)).toHaveLength(400_003);
    expect(
      expand(
        `${range(20_000)
          .map((n) => `#define M${n} M${n + 1}\n`)
          .join('')}M0`,
      ),
    ).toBe('M20000');
  });
});

describe('rendering', () => {
  const render = (line: string, column: number, more?: Partial<Diagnostic>): string[] =>
    renderDiagnostic(
      { severity: 'error', message: 'bad', location: { file: 'a.c', line: 2, column }, ...more },
      { sources: new Map([['a.c', `first\r\n${line}\r\n`]]) },
    ).split('\n');

  it('shows the place, the line, a caret and the advice', () => {
    expect(render('int x;', 5, { advice: 'mend it' })).toEqual([
      'a.c:2:5: error: bad',
      '    2 | int x;',
      '      |     ^',
      'note: mend it',
    ]);
  });

  it('allows for tabs, wide characters and combining marks', () => {
    expect(render('a\t漢e\u0301 x', 7).slice(1)).toEqual(['    2 | a       漢e\u0301 x', '      |             ^']);
  });

  it('shows only the nearby part of a long line', () => {
    const [, line, caret] = render(`${'a'.repeat(5000)}X${'b'.repeat(5000)}`, 5001);
    expect(line.length).toBeLessThan(200);
    expect(line[caret.indexOf('^')]).toBe('X');
  });

  it('reads a file once for many messages', () => {
    const sources = new Map([['a.c', 'one\ntwo']]);
    const options = { sources, linesRead: new Map<string, readonly string[]>() };
    const at = (line: number): string =>
      renderDiagnostic({ severity: 'warning', message: 'odd', location: { file: 'a.c', line, column: 1 } }, options);
    expect(at(1)).toContain('| one');
    sources.clear();
    expect(at(2)).toContain('| two');
  });

  it('does without a line or a place, and colours on request', () => {
    const location = { file: 'absent.c', line: 1, column: 1 };
    expect(render('', 1, { location })).toEqual(['absent.c:1:1: error: bad']);
    expect(render('', 1, { location: undefined, severity: 'warning' })).toEqual(['hwcc: warning: bad']);
    expect(renderDiagnostic({ severity: 'error', message: 'bad' }, { colour: true })).toContain('\x1b[1;31merror:');
  });
});
