import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkFiles } from '../../compiler/driver/check.js';
import { range } from '../../compiler/support/collections.js';
import { prepareTrials, READERS } from '../../scripts/fuzz/reader-trials.js';
import { run, scratchFile, scratchFolder } from '../sim/support.js';

test.each(Object.keys(READERS))('damaged files give a result or a placed error: %s', async (name) => {
  const { attempt } = await prepareTrials(name, scratchFolder());
  const outcomes = [];
  for (const number of range(60)) outcomes.push(await attempt(number));
  expect(outcomes.filter(({ kind }) => kind === 'fault')).toEqual([]);
  expect(new Set(outcomes.map(({ kind }) => kind))).toEqual(new Set(['read', 'refused']));
});

describe('vector files as other programs write them', () => {
  const call = async (source: string, args: string): Promise<unknown> => {
    const vectors = scratchFile('v.json', `{ "version": 1.0, "calls": [{ "args": ${args} }] }`);
    return (await run(source, { top: 'f', vectors })).calls[0].returnValue;
  };

  test.each([
    ['int f(int a, int b) { return a + b; }', '{ "a": 12.0, "b": -1.5e3 }', '-1488'],
    ['int f(float a, double b) { return (a != a) + 2 * (b < -1e308); }', '{ "a": NaN, "b": -Infinity }', '3'],
    ['int f(int a) { return a; }', '{\f"a":\t7 }', '7'],
    ['int f(char *s) { return s[0]; }', '{ "s": "NaN" }', '78'],
    ['int f(int *größe, int *p) { return *p; }', '{ "größe": [1, 2], "p": "&größe[1]" }', '2'],
    ['int f(int n, int m, short a[n][m]) { return a[1][0]; }', '{ "n": 2, "m": 3, "a": [[1, 2, 3], [4, 5, 6]] }', '4'],
  ])('%s with %s', async (source, args, expected) => {
    expect(await call(source, args)).toBe(expected);
  });

  test.each(['1.5', '9007199254740993.0'])('%s is not taken for an integer', async (number) => {
    await expect(call('int f(long long a) { return a; }', `{ "a": ${number} }`)).rejects.toThrow('expected an integer');
  });

  test('a Markdown fence is named', async () => {
    const vectors = scratchFile('v.json', '```json\n{}\n```');
    await expect(run('int main(void) {}', { vectors })).rejects.toMatchObject({
      diagnostic: { advice: 'take away the Markdown code fence' },
    });
  });
});

describe('machines with letters outside ASCII', () => {
  const check = (before: Buffer, after: Buffer): ReturnType<typeof checkFiles> => {
    const files = ['before', 'after'].map((name) => path.join(scratchFolder(), `${name}.fsmd`));
    [before, after].forEach((bytes, side) => writeFileSync(files[side], bytes));
    return checkFiles(files);
  };
  const text = 'état 1 - | write(Größe, é + 1) état ;\n';

  test('are the same however they are saved', async () => {
    const utf16 = Buffer.from(`\ufeff${text.normalize('NFD')}`, 'utf16le');
    expect(await check(Buffer.from(text, 'latin1'), utf16)).toMatchObject({ verdict: 'equivalent' });
  });

  test('have an invisible one named by its number', async () => {
    await expect(check(Buffer.from(`\x1b[32m${text}`), Buffer.from(text))).rejects.toThrow('character U+001B');
  });

  test('get columns that count characters', async () => {
    await expect(check(Buffer.from('𝑞 1 - | ?'), Buffer.from(text))).rejects.toThrow('before.fsmd:1:9:');
  });
});

test.each([
  ['', "1:1: '%s' defines no function"],
  [`int main(void) {\n  return 0;\0${' '.repeat(50)}}`, '2:12: the text holds a NUL character'],
])('the C file %j is refused', async (text, message) => {
  const file = scratchFile('a.c', text);
  await expect(checkFiles([file, file])).rejects.toThrow(message.replace('%s', file));
});
