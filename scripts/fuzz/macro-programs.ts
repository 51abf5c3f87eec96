/** Random programs for the preprocessor. They are dense in what is hard: recursion, pasting and empty arguments. */
import fc from 'fast-check';

const oneOf = (words: string): fc.Arbitrary<string> => fc.constantFrom(...words.split(' '));
const spaced = (part: fc.Arbitrary<string>, maxLength: number): fc.Arbitrary<string> =>
  fc
    .array(fc.tuple(part, fc.boolean()), { maxLength })
    .map((parts) =>
      parts.reduce(
        (text, [next, tight]) => text + (tight && /[(),]/.test(text.slice(-1) + next.charAt(0)) ? '' : ' ') + next,
        '',
      ),
    );

/** `F` takes one argument, `G` two, `V` one and more, `W` any number; `A`, `B` and `AB` take none. */
function phrase(atom: fc.Arbitrary<string>, depth: number): fc.Arbitrary<string> {
  if (depth === 0) return spaced(atom, 2);
  const inner = phrase(atom, depth - 1);
  const call = fc.oneof(
    fc.tuple(oneOf('F V W A B'), inner).map(([name, a]) => `${name}(${a})`),
    fc.tuple(oneOf('G V W'), inner, inner).map(([name, a, b]) => `${name}(${a},${b})`),
  );
  return spaced(fc.oneof(atom, call), 4);
}

const PLAIN = oneOf(`A B AB F V W x 1 + "s\\n" '"' __COUNTER__`);

function definition(head: string, parameters?: string, extras?: string): fc.Arbitrary<string> {
  const pastable = oneOf(parameters ? `A B ${parameters} ${parameters}` : 'A B');
  const atoms = [PLAIN, pastable, fc.tuple(pastable, pastable).map(([a, b]) => `${a} ## ${b}`)];
  if (parameters) atoms.push(oneOf(parameters).map((name) => `#${name}`));
  if (extras) atoms.push(oneOf(extras));
  return phrase(fc.oneof(...atoms), 1).map((body) => `#define ${head} ${body}`);
}

export const macroProgram = fc
  .tuple(
    definition('A'),
    definition('B'),
    definition('AB'),
    definition('F(a)', 'a'),
    definition('G(a, b)', 'a b'),
    definition('V(a, ...)', 'a __VA_ARGS__', '(a,##__VA_ARGS__) __VA_OPT__(a) x##__VA_OPT__(a) #__VA_OPT__(a+a)'),
    definition('W(rest...)', 'rest', '(x,##rest)'),
    phrase(PLAIN, 2),
  )
  .map((lines) => `${lines.join('\n')}\n`);

const VALUES = `0 1 2 7 63 64 1u 0u 017 0b101 0xffffffff 0x7fffffffffffffff 0x8000000000000000 'a' '\\377' 'ab' L'\\377' none`;

function expression(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return oneOf(VALUES);
  const inner = expression(depth - 1);
  return fc.oneof(
    fc.tuple(oneOf('- ~ ! +'), inner).map((parts) => parts.join(' ')),
    fc.tuple(inner, oneOf('+ - * << >> < <= > >= == != & | ^ && ||'), inner).map((parts) => parts.join(' ')),
    fc.tuple(inner, oneOf('+ - * << >> < & ,'), inner).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(inner, oneOf('/ %'), inner).map(([a, operator, b]) => `${a} ${operator} ((${b}) | 1)`),
    fc.tuple(inner, inner, inner).map(([a, b, c]) => `${a} ? ${b} : ${c}`),
  );
}

/** Shows the truth, the signedness and some bits of each of many expressions. */
export const conditionProgram = fc.array(expression(3), { minLength: 50, maxLength: 50 }).map((expressions) =>
  expressions
    .flatMap((text) => [text, `(${text}) * 0 - 1 < 0`, ...[0, 1, 31, 32, 63].map((bit) => `(${text}) >> ${bit} & 1`)])
    .map((condition, index) => `#if ${condition}\n${index}\n#endif\n`)
    .join(''),
);

const condition = fc.oneof(expression(1), oneOf('A !B defined(A) defined\tF F(1) __LINE__%2 G(0,1)'));
const plainLine = fc.oneof(
  phrase(fc.oneof(PLAIN, oneOf('__LINE__ 1e+A .5 U"s" L\'c\' <: %:%: ... -> /*c*/ \\\n')), 1),
  oneOf('A B F').map((name) => `#undef ${name}`),
  oneOf('A B').chain((name) => expression(0).map((value) => `#define ${name} ${value}`)),
  fc.constantFrom(
    '#define F(a) (a + 1)',
    '# define G(a, b) a ## b // c',
    '#',
    '#line 40',
    '%:define W(...) #__VA_ARGS__',
  ),
  oneOf('push pop').map((verb) => `#pragma ${verb}_macro("A")`),
);

function lines(depth: number): fc.Arbitrary<string> {
  const joined = (line: fc.Arbitrary<string>): fc.Arbitrary<string> =>
    fc.array(line, { minLength: 1, maxLength: 4 }).map((texts) => texts.join('\n'));
  if (depth === 0) return joined(plainLine);
  const inner = lines(depth - 1);
  const opening = fc.oneof(
    condition.map((text) => `#if ${text}`),
    fc.constantFrom('#ifdef A', '#ifndef B'),
  );
  const group = fc
    .tuple(opening, inner, condition, inner, inner)
    .map(([head, first, test, second, third]) =>
      [head, first, `#elif ${test}`, second, '#else', third, '#endif'].join('\n'),
    );
  return joined(fc.oneof(plainLine, group));
}

/** Nested groups, and definitions that come and go. */
export const directiveProgram = lines(2).map((text) => `#define F(a) a\n#define G(a, b) b\n${text}\n`);
