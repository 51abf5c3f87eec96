/** Seeded random functions, with loops, branches and memory, and a way to see what they do. */
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { constructSsa } from '../../compiler/ir/construct-ssa.js';
import { Emitter } from '../../compiler/ir/emitter.js';
import { constant, type Operand, TRUE, value, type Value } from '../../compiler/ir/operand.js';
import type { Operator } from '../../compiler/ir/operators.js';
import type { Block, Program, Terminator } from '../../compiler/ir/program.js';
import { jump, withFunction } from '../../compiler/ir/traverse.js';
import { range } from '../../compiler/support/collections.js';
import { NameSupply } from '../../compiler/support/names.js';
import { ir } from '../support/validation.js';

export class Random {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1103515245) + 12345) >>> 0;
    return (Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) >>> 8) % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Mostly near zero or near a power of two, where the faults are. */
  bits(width: number): bigint {
    const edge = (1n << BigInt(this.below(width))) - BigInt(this.below(2));
    const any = range(Math.ceil(width / 16)).reduce((sum) => (sum << 16n) | BigInt(this.below(65536)), 0n);
    return BigInt.asUintN(width, this.pick([BigInt(this.below(12) - 3), edge, -edge, any]));
  }
}

const WIDTH = 16;
const SHELL = `
  global @a: [8]i16 = [3, 1, 4, 1, 5, 9, 2, 6]
  static const @table: [8]i16 = [7, -2, 0, 11, -90, 3, 3, 1]
  function @f(%x: i16, %y: i16, %z: i16): i16 {
    return 0
  }`;
const ARITHMETIC = 'add add add sub sub mul and and or xor shl lshr ashr udiv urem sdiv srem'.split(' ') as Operator[];
const COMPARISONS = 'eq ne ult ule slt sle'.split(' ') as Operator[];

class Generator {
  readonly blocks: Block[] = [];
  private readonly emitter = new Emitter(new NameSupply(['x', 'y', 'z', 'u', 'v', 'entry']));
  private readonly variables = ['u', 'v', 'w'].map((name) => value(name, WIDTH));
  private readonly readable: Value[];
  private label = 'entry';

  constructor(
    private readonly random: Random,
    parameters: readonly Value[],
  ) {
    this.readable = [...parameters, ...this.variables];
    for (const variable of this.variables) this.assign(variable, random.pick([this.number(), parameters[0]]));
    this.statements(3);
    this.close({
      kind: 'return',
      value: this.variables.reduce<Operand>((a, b) => this.emitter.binary('xor', a, b), this.expression(2)),
    });
  }

  private close(terminator: Terminator, next = ''): void {
    this.blocks.push({ name: this.label, parameters: [], instructions: this.emitter.take(), terminator });
    this.label = next;
  }

  private branch(condition: Operand, yes: string, no: string, next: string): void {
    this.close({ ...jump(no), cases: [{ condition, edge: { target: yes, args: [] } }] }, next);
  }

  private assign(result: Value, source: Operand): void {
    this.emitter.emit({ kind: 'compute', operator: 'copy', args: [source], result });
  }

  private number(): Operand {
    return constant(this.random.bits(WIDTH), WIDTH);
  }

  private condition(depth: number): Operand {
    const { random, emitter } = this;
    if (depth > 0 && random.below(4) === 0)
      return emitter.binary(random.pick(['and', 'or']), this.condition(depth - 1), this.condition(depth - 1));
    return emitter.binary(random.pick(COMPARISONS), this.expression(depth), this.expression(0));
  }

  private expression(depth: number): Operand {
    const { random, emitter } = this;
    if (depth === 0) return random.below(3) === 0 ? this.number() : random.pick(this.readable);
    const inner = (): Operand => this.expression(random.below(depth));
    switch (random.below(9)) {
      case 0:
        return emitter.resize(this.condition(depth - 1), WIDTH);
      case 1:
        return emitter.select(this.condition(depth - 1), inner(), inner());
      case 2:
      case 3:
        return emitter.resize(emitter.resize(inner(), random.pick([3, 4, 8])), WIDTH, random.pick(['zext', 'sext']));
      case 4: {
        const [index, result] = [emitter.resize(inner(), 3), emitter.fresh(WIDTH)];
        emitter.emit({
          kind: 'read',
          object: random.pick(['a', 'table']),
          index,
          result,
          volatile: false,
          predicate: TRUE,
        });
        return result;
      }
      default:
        return emitter.binary(random.pick(ARITHMETIC), this.expression(depth - 1), inner());
    }
  }

  private statements(depth: number, exit?: string): void {
    for (let left = 1 + this.random.below(3); left > 0; left--) this.statement(depth, exit);
  }

  private statement(depth: number, exit?: string): void {
    const { random, emitter } = this;
    const label = (): string => emitter.names.fresh('block');
    const kind = random.below(depth > 0 ? 10 : 5);
    if (kind < 3) this.assign(random.pick(this.variables), this.expression(3));
    else if (kind === 3) {
      const [index, word] = [emitter.resize(this.expression(1), 3), this.expression(2)];
      emitter.emit({
        kind: 'write',
        object: 'a',
        index,
        value: word,
        mask: constant(3, 2),
        volatile: false,
        predicate: TRUE,
      });
    } else if (kind === 4) {
      emitter.emit({
        kind: 'print',
        format: [{ letter: 'u', flags: '' }, ' '],
        args: [this.expression(2)],
        predicate: TRUE,
      });
      const next = label();
      if (exit) this.branch(this.condition(1), exit, next, next);
    } else if (kind < 8) {
      const [yes, no, join] = [label(), label(), label()];
      this.branch(this.condition(2), yes, no, yes);
      this.statements(depth - 1, exit);
      this.close(jump(join), no);
      if (random.below(2)) this.statements(depth - 1, exit);
      this.close(jump(join), join);
    } else this.loop(depth, [label(), label(), label()]);
  }

  /** Counts up or down, and tests at the top or at the bottom. */
  private loop(depth: number, [header, body, exit]: readonly string[]): void {
    const { random, emitter } = this;
    const counter = emitter.fresh(WIDTH, 'i');
    const [start, step] = [random.below(7) - 3, random.pick([1, 1, 2, -1])];
    const end = constant(start + step * (1 + random.below(9)), WIDTH);
    const test = (): Operand =>
      step > 0 ? emitter.binary(random.pick(['slt', 'ne']), counter, end) : emitter.binary('sle', end, counter);
    const rotated = random.below(2) === 0;
    this.assign(counter, constant(start, WIDTH));
    this.close(jump(header), header);
    if (!rotated) this.branch(test(), body, exit, body);
    this.readable.push(counter);
    this.statements(depth - 1, exit);
    this.readable.pop();
    this.assign(counter, emitter.binary('add', counter, step));
    if (rotated) this.branch(test(), header, exit, exit);
    else this.close(jump(header), exit);
  }
}

export function randomProgram(seed: number): Program {
  const shell = ir(SHELL);
  const [fn] = shell.functions;
  return withFunction(shell, constructSsa({ ...fn, blocks: new Generator(new Random(seed), fn.parameters).blocks }));
}

/** The results, printed text and final memory of some calls in a row. */
export function behaviourOf(program: Program, calls = 24): string {
  const random = new Random(1);
  const seen: string[] = [];
  const interpreter = new Interpreter(viewProgram(program), { print: (text) => seen.push(text) });
  for (let call = 0; call < calls; call++) {
    const outcome = interpreter.call(
      'f',
      range(3).map(() => random.bits(WIDTH)),
    );
    seen.push(`= ${String(outcome.kind === 'return' && outcome.value)} [${interpreter.contents('a').join()}]\n`);
  }
  return seen.join('');
}
