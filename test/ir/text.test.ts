import { describe, expect, it } from 'vitest';
import { parseProgram } from '../../compiler/ir/text/parser.js';
import { printFunction, printProgram } from '../../compiler/ir/text/printer.js';
import { InputError } from '../../compiler/support/diagnostics.js';

const EVERYTHING = `hwcc-ir 1
top @main

extern @device: [4]u32 at 0x40000000 !"a.c":1:12
extern function @notify(code: i32): u8 hwcall

global const @greeting: [4]i8 at 0xf0000000 = "hi\\n\\u0000"
global open @größe: [10]i32 = [
  1, -2, 3, 4, 5, 6, 7, 8,
  0xdeadbeef
] !"a.c":2:5
static @"two words": struct 8 {next: *void at 0, flag: u8 at 32 bits 1} word 4 = [4, 0, 0, 0] relocations [0: @größe]
static open parameter 1 @rows: [4]i16
automatic @f.buffer: [2]u16 size 6 = bytes [1, 2, 3]

function @f(%p: *restrict bound 4 f32, %n.1: i3): bool signature (p: *restrict bound 4 f32, n: u32): bool locals @f.buffer noinline !"a.c":4:6 {
entry:
  %a: i16 = load volatile %p in @f.buffer, outside !5:3
  %c: i1 = ult 3:i8, 4:i8 !"b.h":1:1
  store @device, 7:i8 if %c
  %w: i32 = read @größe[9]
  write volatile @größe[1], -5 mask 3 if %c
  %s: i32 = shl %w, 2:i5
  %r: i8 = call @notify(1)
  %i: i64 = indirect-call %p(%w, 1:i64)
  print "100%% of %-5d and %.*f\\n", 1:i16, %w, %i if %c
  probe store 4, %p in outside
  unset x if false
  branch %c -> "a-1"(%r), %c -> stop, else "a-1"(255)
"a-1"(%x: i8):
  return %x
stop:
  trap stack-overflow 0 !9:1
}

function @main() {
entry:
  return
}
`;

function parse(text: string): ReturnType<typeof parseProgram> {
  return parseProgram(`hwcc-ir 1\n${text}`, 'test.ir');
}

describe('the dump', () => {
  it('prints what it reads', () => {
    expect(printProgram(parseProgram(EVERYTHING, 'test.ir'))).toBe(EVERYTHING);
  });

  it('fills in what is left out', () => {
    const program = parse(`
      global @a size 16
      function @f(%n): i8 {
        jump loop(0)  // a comment
      loop(%i: i2):
        %v = read @a[%i]; %c = slt 0, %v; %next = add %i, -1
        %s = select %c, 1, %n
        branch %c -> loop(%next), else done
      done:
        return -1
      }`);
    expect(program.top).toBe('f');
    expect(printFunction(program.functions[0])).toBe(`function @f(%n: i32): i8 {
entry:
  jump loop(0)
loop(%i: i2):
  %v: i32 = read @a[%i]
  %c: i1 = slt 0, %v
  %next: i2 = add %i, 3
  %s: i32 = select %c, 1, %n
  branch %c -> loop(%next), else done
done:
  return 255
}
`);
  });

  it.each([
    ['int main;', '1:1: this is not an IR dump'],
    ['hwcc-ir 2', '1:1: the dump has version 2'],
    ['hwcc-ir 1', '1:1: the top function @main is not defined'],
    ['hwcc-ir 1\nfunction @f() {\nreturn', "2:1: this function's '}' is missing"],
    ['hwcc-ir 1\nglobal @a: [2]i8 = [1, 2', "2:20: this '[' is never closed"],
    ['hwcc-ir 1\nglobal @a: i8 = [1, 2]\nfunction @f() {\nreturn\n}', '2:1: @a has 1 bytes, fewer than'],
    ['hwcc-ir 1\nglobal @f\nfunction @f() {\nreturn\n}', '2:1: @f is defined twice'],
  ])('refuses %j', (text, message) => {
    expect(() => parseProgram(text, 'test.ir')).toThrow(InputError);
    expect(() => parseProgram(text, 'test.ir')).toThrow(`test.ir:${message}`);
  });

  it.each([
    ['%y = frob %x', "4:6: expected an instruction before 'frob'"],
    ['%y = add %x, %z', '4:14: unknown value %z'],
    ['%y = add %b, 256', '4:14: 256 does not fit in 8 bits'],
    ['%y = add %x, %b', '4:1: add cannot make the i32 %y from i32, i8'],
    ['%y = fadd %b, %b', '4:1: fadd cannot make'],
    ['%x = add %x, 1', '4:1: %x is defined twice'],
    ['%y: i32 = add %y, 1', '4:1: %y is not defined on every path'],
    ['branch true -> a, else b; a:; %y = copy 1; jump b; b:; store %x, %y', '4:56: %y is not defined on every path'],
    ['%y = read @a[%x]', '4:1: the index into @a has 32 bits where 2 are expected'],
    ['write @a[0], %b', '4:1: the word of @a has 8 bits'],
    ['write @a[0], %x mask %b', '4:1: the mask has 8 bits'],
    ['store %x, 1:i64 in @a', '4:1: this store is wider than the words of @a'],
    ['store %x, 1 in outside, @a', '4:1: outside memory must be the last target'],
    ['store @nothing, 1', '4:1: unknown symbol @nothing'],
    ['call @f(1)', '4:1: @f takes 2 arguments, not 1'],
    ['%y = call @f(1, 2)', '4:1: the result of @f is not expected'],
    ['print "%d"', '4:1: the format takes 1 arguments, not 0'],
    ['jump a(%b); a(%p: i32):', "4:1: argument 1 of block 'a' has 8 bits"],
    ['branch %b -> a, else a; a:', '4:1: the condition has 8 bits'],
    ['jump entry; a:', '4:1: no edge may lead to the entry block'],
    ['return; a:', "4:9: no path reaches block 'a'"],
    ['a:; b:', "4:1: block 'a' must end with"],
  ])('finds the fault in %j', (line, message) => {
    const text = `global @a: [4]i32\nfunction @f(%x, %b: i8) {\n${line}\nreturn\n}`;
    expect(() => parse(text)).toThrow(InputError);
    expect(() => parse(text)).toThrow(`test.ir:${message}`);
  });
});
