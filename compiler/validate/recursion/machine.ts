/**
 * Checks that one function runs a cycle of calls by means of a stack.
 *
 * The invariant: when a new block is entered with depth d, the old program is at the place that the block stands
 * for, with d calls of members pending beneath; the block's parameters equal the old values that they stand for;
 * and for each pending call i, element i of the slots holds its saved values and its site. Code at depth d writes
 * only element d, so the last part lasts. A value that was not carried or saved has nothing to stand for it, and a
 * use of it fails the check: liveness is not trusted.
 */
import { type Call, type Instruction, mapOperands, resultOf } from '../../ir/instruction.js';
import { constant, type Operand, operandKey, POINTER_WIDTH, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction, Terminator } from '../../ir/program.js';
import type { CallSite, StackPlan } from '../../ir/stack-plan.js';
import { blockNamed, edgesOf, mapTerminatorOperands } from '../../ir/traverse.js';
import { demand, demandSame } from '../certificate-fault.js';
import { BlockReader } from './reader.js';

/** What a new block stands for: an old block, the rest of one after a call, a return of some width, or an end. */
type Role = Block | CallSite | number | 'exit' | 'overflow';

interface Activation {
  readonly member: SsaFunction;
  readonly depth: Operand;
  readonly values: Map<string, Operand>;
  readonly reader: BlockReader;
}

export class MachineCheck {
  private readonly roles = new Map<string, Role>();
  private readonly pending: (() => void)[] = [];

  /** `frames` gives the bytes at one depth of every object that has a frame for each. */
  constructor(
    private readonly machine: SsaFunction,
    private readonly plan: StackPlan,
    private readonly limit: number,
    private readonly frames: ReadonlyMap<string, number>,
  ) {}

  run(): void {
    const { machine, plan } = this;
    const reader = this.read(machine.blocks[0]);
    this.enter(this.onlyEdge(reader), plan.entry, constant(0, POINTER_WIDTH), machine.parameters, reader.fault);
    for (const check of this.pending) check();
    demand(this.roles.size + 1 === machine.blocks.length, `@${machine.name} has blocks that stand for nothing`);
  }

  private read(block: Block): BlockReader {
    return new BlockReader(block, `block ${block.name} of @${this.machine.name} does not do what the old code did`);
  }

  private onlyEdge(reader: BlockReader): Edge {
    return this.edges(reader, [])[0];
  }

  /** The block must end in a branch on these conditions. */
  private edges(reader: BlockReader, conditions: readonly Operand[]): Edge[] {
    const terminator = reader.end();
    demand(terminator.kind === 'branch', reader.fault);
    demandSame(
      terminator.cases.map(({ condition }) => condition),
      conditions,
      reader.fault,
    );
    return edgesOf(terminator);
  }

  /** The edge must pass `args` to a block that has `role` and no other. That block is checked once. */
  private follow(
    edge: Edge,
    role: Role,
    args: readonly Operand[],
    fault: string,
    check: (reader: BlockReader) => void,
  ): void {
    demandSame(edge.args, args, fault);
    if (!this.roles.has(edge.target)) {
      this.roles.set(edge.target, role);
      this.pending.push(() => check(this.read(blockNamed(this.machine, edge.target))));
    }
    demand(this.roles.get(edge.target) === role, fault);
  }

  private fixedIn(member: SsaFunction): ReadonlyMap<string, Operand> {
    return this.plan.fixed.get(member) ?? new Map();
  }

  private open(member: SsaFunction, reader: BlockReader, old: readonly Value[]): Activation {
    const [depth, ...rest] = reader.block.parameters;
    const values = new Map(this.fixedIn(member));
    old.forEach(({ name }, position) => values.set(name, rest[position]));
    return { member, depth, values, reader };
  }

  private valueOf({ name }: Value, { values, member }: Pick<Activation, 'values' | 'member'>): Operand {
    const operand = values.get(name);
    demand(operand, `%${name} of @${member.name} is lost on the way to a use`);
    return operand;
  }

  private translate(operand: Operand, activation: Activation): Operand {
    if (operand.kind === 'value') return this.valueOf(operand, activation);
    const frame = operand.kind === 'symbol' ? this.frames.get(operand.name) : undefined;
    if (operand.kind === 'constant' || frame === undefined) return operand;
    demand(activation.member.locals.includes(operand.name), `@${operand.name} is used outside its function`);
    return activation.reader.element(operand.name, frame, activation.depth);
  }

  private enter(edge: Edge, callee: SsaFunction, depth: Operand, args: readonly Operand[], fault: string): void {
    const values = new Map(callee.parameters.map(({ name }, position) => [name, args[position]]));
    for (const [name, operand] of this.fixedIn(callee)) {
      const lasts =
        operand.kind !== 'value' || this.machine.parameters.some((parameter) => parameter.name === operand.name);
      demand(lasts, `%${name} of @${callee.name} is not fixed`);
      demandSame(values.get(name), operand, `%${name} of @${callee.name} is not fixed`);
    }
    this.jump(edge, { target: callee.blocks[0].name, args: [] }, { member: callee, depth, values }, fault);
  }

  /** `old` has its arguments translated already. */
  private jump(edge: Edge, old: Edge, from: Omit<Activation, 'reader'>, fault: string): void {
    const block = blockNamed(from.member, old.target);
    const carried = this.plan.carried.get(block) ?? [];
    demand(!carried.some(({ name }) => block.parameters.some((parameter) => parameter.name === name)), fault);
    const args = [from.depth, ...old.args, ...carried.map((value) => this.valueOf(value, from))];
    this.follow(edge, block, args, fault, (reader) =>
      this.checkCode(block, 0, this.open(from.member, reader, [...block.parameters, ...carried])),
    );
  }

  private checkCode(block: Block, start: number, activation: Activation): void {
    const { reader, values } = activation;
    for (let position = start; position < block.instructions.length; position++) {
      const old = block.instructions[position];
      const instruction = mapOperands(old, (operand) => this.translate(operand, activation));
      const callee = instruction.kind === 'call' && this.plan.members.find(({ name }) => name === instruction.callee);
      if (callee) {
        const site = this.plan.sites.find((candidate) => candidate.call === old && candidate.block === block);
        demand(block.instructions.indexOf(old) === position, reader.fault);
        if (site) return this.checkPush(site, callee, instruction.args, activation);
        demand(
          returnsAtOnce(instruction, block, position, activation.member),
          `a call in block ${block.name} is no tail call`,
        );
        return this.enter(this.onlyEdge(reader), callee, activation.depth, instruction.args, reader.fault);
      }
      const [result, oldResult] = [reader.take(instruction), resultOf(old)];
      if (result && oldResult) values.set(oldResult.name, result);
    }
    this.checkTerminator(
      mapTerminatorOperands(block.terminator, (operand) => this.translate(operand, activation)),
      activation,
    );
  }

  private checkTerminator(expected: Terminator, activation: Activation): void {
    const { reader, depth, member } = activation;
    if (expected.kind === 'trap') return demandSame(reader.end(), expected, reader.fault);
    if (expected.kind === 'return') {
      const args = expected.value ? [depth, expected.value] : [depth];
      return this.follow(this.onlyEdge(reader), member.resultWidth, args, reader.fault, (next) =>
        this.checkLeave(member.resultWidth, next),
      );
    }
    const edges = this.edges(
      reader,
      expected.cases.map(({ condition }) => condition),
    );
    edgesOf(expected).forEach((old, arm) => this.jump(edges[arm], old, activation, reader.fault));
  }

  private sitesTaking(width: number): CallSite[] {
    return this.plan.sites.filter(({ call }) => (call.result?.width ?? 0) === width);
  }

  private checkPush(site: CallSite, callee: SsaFunction, args: readonly Operand[], activation: Activation): void {
    const { reader, depth } = activation;
    demand(site.member === activation.member, reader.fault);
    for (const { value, slots } of site.saved) {
      const whole = this.valueOf(value, activation);
      demand(whole.width === value.width && value.name !== site.call.result?.name, reader.fault);
      let low = 0;
      for (const slot of slots) {
        reader.store(slot, depth, reader.resize(low === 0 ? whole : reader.withNumber('lshr', whole, low), slot.width));
        low += slot.width;
      }
      demand(low >= value.width, `%${value.name} is saved only in part`);
    }
    const rivals = this.sitesTaking(callee.resultWidth);
    const { returnPoints } = this.plan;
    if (rivals.length > 1) {
      demand(returnPoints && rivals.length <= 2 ** returnPoints.width, 'the sites of calls cannot be told apart');
      reader.store(returnPoints, depth, constant(rivals.indexOf(site), returnPoints.width));
    }
    const room = reader.withNumber('ult', depth, this.limit - 1, 1);
    const deeper = reader.withNumber('add', depth, 1);
    const [call, overflow] = this.edges(reader, [room]);
    this.enter(call, callee, deeper, args, reader.fault);
    this.follow(overflow, 'overflow', [], reader.fault, (next) => {
      const trap = next.end();
      demand(trap.kind === 'trap' && trap.reason === 'stack-overflow', next.fault);
    });
  }

  /** At depth 0 the result has the entry's width, since a tail call keeps it; deeper, it has the pending call's. */
  private checkLeave(width: number, reader: BlockReader): void {
    const [depth, ...result] = reader.block.parameters;
    const sites = this.sitesTaking(width);
    const mayExit = width === this.machine.resultWidth;
    const nested = reader.withNumber('ne', depth, 0, 1);
    const conditions = mayExit ? [reader.withNumber('xor', nested, 1)] : [];
    const below = reader.withNumber('sub', depth, 1);
    if (sites.length > 1 && this.plan.returnPoints) {
      const point = reader.load(this.plan.returnPoints, below, nested);
      for (let number = 0; number < sites.length - 1; number++)
        conditions.push(reader.withNumber('eq', point, number, 1));
    }
    const edges = this.edges(reader, sites.length > 0 ? conditions : []);
    demand(edges.length === sites.length + Number(mayExit), reader.fault);
    if (mayExit)
      this.follow(edges[0], 'exit', result, reader.fault, (next) =>
        demandSame(next.end(), { kind: 'return', value: next.block.parameters.at(0) }, next.fault),
      );
    sites.forEach((site, number) =>
      this.follow(edges[number + Number(mayExit)], site, [below, ...result], reader.fault, (next) =>
        this.checkResume(site, next),
      ),
    );
  }

  private checkResume({ member, block, call, saved }: CallSite, reader: BlockReader): void {
    const activation = this.open(member, reader, call.result ? [call.result] : []);
    for (const { value, slots } of saved) {
      let low = 0;
      for (const slot of slots) {
        const part = reader.resize(reader.load(slot, activation.depth), value.width);
        const lower = low > 0 && this.valueOf(value, activation);
        activation.values.set(
          value.name,
          lower ? reader.compute('or', [lower, reader.withNumber('shl', part, low)], value.width) : part,
        );
        low += slot.width;
      }
    }
    this.checkCode(block, block.instructions.indexOf(call) + 1, activation);
  }
}

/** Whether the function, which has no locals to keep alive, does nothing after the call but return its result. */
function returnsAtOnce({ result }: Call, start: Block, position: number, fn: SsaFunction): boolean {
  if (fn.locals.length > 0 || fn.resultWidth !== (result?.width ?? 0)) return false;
  const holders = new Set(result ? [operandKey(result)] : []);
  let remaining: readonly Instruction[] = start.instructions.slice(position + 1);
  let { terminator } = start;
  // Jumps that lead to a return pass no block twice, so no holder is ever assigned again.
  for (let jumps = 0; jumps < fn.blocks.length && remaining.length === 0; jumps++) {
    if (terminator.kind === 'return') return !terminator.value || holders.has(operandKey(terminator.value));
    if (terminator.kind === 'trap' || terminator.cases.length > 0) break;
    const { target, args } = terminator.otherwise;
    const next = blockNamed(fn, target);
    for (const parameter of next.parameters.filter((_, at) => holders.has(operandKey(args[at]))))
      holders.add(operandKey(parameter));
    ({ instructions: remaining, terminator } = next);
  }
  return false;
}
