/**
 * Writes a cycle of functions as one function that calls none of them. Every block takes the depth and all its live
 * values as parameters, so that a call can be a jump; later passes drop the parameters that are not needed.
 *
 *     %r = call @f(%m)             store stack[%depth], %n
 *     %p = mul %r, %n         ⇒    branch %room -> f(%depth + 1, %m), else overflow
 *     return %p                  resume(%depth, %r):
 *                                  %n = load stack[%depth]; %p = mul %r, %n; jump leave(%depth, %p)
 *                                leave(%depth, %result):
 *                                  branch %outermost -> exit(%result), else resume(%depth - 1, %result)
 */
import { Emitter } from '../ir/emitter.js';
import { type Call, type Instruction, mapOperands } from '../ir/instruction.js';
import { addressOf, constant, type Operand, POINTER_WIDTH, TRUE, type Value } from '../ir/operand.js';
import type { Block, Branch, Edge, SsaFunction, Terminator } from '../ir/program.js';
import type { CallSite, Slot, StackPlan } from '../ir/stack-plan.js';
import { blockNamed, jump, mapEdges, mapTerminatorOperands, withoutUnreachableBlocks } from '../ir/traverse.js';
import { byName, groupBy, lookup, obtain } from '../support/collections.js';
import { NameSupply } from '../support/names.js';

/** `frames` gives the bytes that each local of the members takes at one depth. */
export function writeStackMachine(
  plan: StackPlan,
  depth: number,
  frames: ReadonlyMap<string, number>,
): readonly Block[] {
  return withoutUnreachableBlocks({ ...plan.entry, blocks: new Writer(plan, depth, frames).write() }).blocks;
}

/** A new block in the making. */
interface Activation {
  readonly member: SsaFunction;
  readonly depth: Operand;
  /** What stands for each old value. */
  readonly values: Map<string, Operand>;
}

function resultWidthOf({ call }: CallSite): number {
  return call.result?.width ?? 0;
}

class Writer {
  private readonly emitter: Emitter;
  private readonly blocks: Block[] = [];
  private readonly labels = new Map<Block | CallSite | string, string>();
  private readonly members: ReadonlyMap<string, SsaFunction>;
  private readonly sites: ReadonlyMap<Instruction, CallSite>;
  /** A function returns only to calls that take a result of its width. */
  private readonly sitesByWidth: ReadonlyMap<number, readonly CallSite[]>;

  constructor(
    private readonly plan: StackPlan,
    private readonly limit: number,
    private readonly frames: ReadonlyMap<string, number>,
  ) {
    this.emitter = new Emitter(new NameSupply(plan.entry.parameters.map(({ name }) => name)));
    this.members = byName(plan.members);
    this.sites = new Map(plan.sites.map((site) => [site.call, site]));
    this.sitesByWidth = groupBy(plan.sites, resultWidthOf);
  }

  write(): Block[] {
    const { entry, members } = this.plan;
    this.finish(this.label('start'), [], this.enter(entry, constant(0, POINTER_WIDTH), entry.parameters));
    for (const member of members) for (const block of member.blocks) this.writeBlock(member, block);
    for (const width of new Set(members.map(({ resultWidth }) => resultWidth))) this.writeLeave(width);
    const result = this.resultParameters(entry.resultWidth);
    this.finish(this.label('exit'), result, { kind: 'return', value: result.at(0) });
    const code = constant(0, 32);
    this.finish(this.label('overflow'), [], { kind: 'trap', reason: 'stack-overflow', code, location: entry.location });
    return this.blocks;
  }

  private label(key: Block | CallSite | string, member?: SsaFunction): string {
    const wish =
      typeof key === 'string' ? key : 'call' in key ? `${key.member.name}.resume` : `${member?.name}.${key.name}`;
    return obtain(this.labels, key, () => this.emitter.names.fresh(wish));
  }

  private finish(name: string, parameters: readonly Value[], terminator: Terminator): void {
    this.blocks.push({ name, parameters, instructions: this.emitter.take(), terminator });
  }

  private resultParameters(width: number): Value[] {
    return width > 0 ? [this.emitter.fresh(width, 'result')] : [];
  }

  /** Opens a block whose parameters stand for the depth and for `old`. */
  private open(member: SsaFunction, old: readonly Value[]): { parameters: Value[]; activation: Activation } {
    const depth = this.emitter.fresh(POINTER_WIDTH, 'depth');
    const fresh = old.map(({ name, width }) => this.emitter.fresh(width, name));
    const values = new Map(lookup(this.plan.fixed, member));
    old.forEach(({ name }, position) => values.set(name, fresh[position]));
    return { parameters: [depth, ...fresh], activation: { member, depth, values } };
  }

  private writeBlock(member: SsaFunction, block: Block): void {
    const { emitter } = this;
    let name = this.label(block, member);
    let { parameters, activation } = this.open(member, [...block.parameters, ...lookup(this.plan.carried, block)]);
    for (const old of block.instructions) {
      emitter.location = old.location;
      const instruction = mapOperands(old, (operand) => this.translate(operand, activation));
      if (instruction.kind !== 'call' || !this.members.has(instruction.callee)) {
        emitter.emit(this.renamed(instruction, activation));
        continue;
      }
      const site = this.sites.get(old);
      if (!site) return this.finish(name, parameters, this.call(instruction, activation.depth));
      this.finish(name, parameters, this.push(site, instruction, activation));
      name = this.label(site);
      ({ parameters, activation } = this.open(member, instruction.result ? [instruction.result] : []));
      this.restore(site, activation);
    }
    emitter.location = block.terminator.location;
    this.finish(name, parameters, this.translateTerminator(block.terminator, activation));
  }

  private renamed(instruction: Instruction, { values }: Activation): Instruction {
    if (!('result' in instruction) || !instruction.result) return instruction;
    const result = this.emitter.fresh(instruction.result.width, instruction.result.name);
    values.set(instruction.result.name, result);
    return { ...instruction, result };
  }

  private translate(operand: Operand, { values, depth }: Activation): Operand {
    if (operand.kind === 'value') return lookup(values, operand.name);
    const frame = operand.kind === 'symbol' ? this.frames.get(operand.name) : undefined;
    return frame === undefined ? operand : this.element(operand, frame, depth);
  }

  private translateTerminator(old: Terminator, activation: Activation): Terminator {
    const { member, depth, values } = activation;
    const terminator = mapTerminatorOperands(old, (operand) => this.translate(operand, activation));
    if (terminator.kind === 'return')
      return jump(this.label(`leave.i${member.resultWidth}`), terminator.value ? [depth, terminator.value] : [depth]);
    return mapEdges(terminator, ({ target, args }) => {
      const block = blockNamed(member, target);
      const carried = lookup(this.plan.carried, block).map(({ name }) => lookup(values, name));
      return { target: this.label(block, member), args: [depth, ...args, ...carried] };
    });
  }

  private element(array: Operand, bytes: number, depth: Operand): Operand {
    return this.emitter.binary('ptradd', array, this.emitter.binary('mul', depth, bytes));
  }

  private save({ object, width }: Slot, depth: Operand, value: Operand): void {
    const address = this.element(addressOf(object), width / 8, depth);
    this.emitter.emit({ kind: 'store', address, value, targets: [], volatile: false, predicate: TRUE });
  }

  private fetch({ object, width }: Slot, depth: Operand, wish: string, predicate: Operand = TRUE): Operand {
    const address = this.element(addressOf(object), width / 8, depth);
    const result = this.emitter.fresh(width, wish);
    this.emitter.emit({ kind: 'load', result, address, targets: [], volatile: false, predicate });
    return result;
  }

  private enter(callee: SsaFunction, depth: Operand, args: readonly Operand[]): Branch {
    const varying = args.filter(
      (_, position) => !lookup(this.plan.fixed, callee).has(callee.parameters[position].name),
    );
    return jump(this.label(callee.blocks[0], callee), [depth, ...varying]);
  }

  private call({ callee, args }: Call, depth: Operand): Branch {
    return this.enter(lookup(this.members, callee), depth, args);
  }

  private push(site: CallSite, call: Call, { depth, values }: Activation): Branch {
    const { emitter } = this;
    for (const { value, slots } of site.saved) {
      const whole = lookup(values, value.name);
      slots.forEach((slot, piece) => this.save(slot, depth, emitter.slice(whole, piece * slot.width, slot.width)));
    }
    const rivals = lookup(this.sitesByWidth, resultWidthOf(site));
    const { returnPoints } = this.plan;
    if (returnPoints && rivals.length > 1)
      this.save(returnPoints, depth, constant(rivals.indexOf(site), returnPoints.width));
    const room = emitter.binary('ult', depth, this.limit - 1);
    const { otherwise: edge } = this.call(call, emitter.binary('add', depth, 1));
    return { ...jump(this.label('overflow')), cases: [{ condition: room, edge }] };
  }

  private restore(site: CallSite, { depth, values }: Activation): void {
    const { emitter } = this;
    for (const { value, slots } of site.saved) {
      let whole: Operand | undefined;
      for (const [piece, slot] of slots.entries()) {
        const part = emitter.resize(this.fetch(slot, depth, value.name), value.width);
        whole = whole ? emitter.binary('or', whole, emitter.binary('shl', part, piece * slot.width)) : part;
      }
      if (whole) values.set(value.name, whole);
    }
  }

  /** Where every function with a result of this width returns to. */
  private writeLeave(width: number): void {
    const { emitter } = this;
    const { entry, returnPoints } = this.plan;
    emitter.location = entry.location;
    const depth = emitter.fresh(POINTER_WIDTH, 'depth');
    const result = this.resultParameters(width);
    const sites = this.sitesByWidth.get(width) ?? [];
    const exit: Edge = { target: this.label('exit'), args: result };
    const arms: { condition: Operand; edge: Edge }[] = [];
    const nested = emitter.binary('ne', depth, 0);
    if (width === entry.resultWidth) arms.push({ condition: emitter.not(nested), edge: exit });
    const below = emitter.binary('sub', depth, 1);
    const point = returnPoints && sites.length > 1 ? this.fetch(returnPoints, below, 'point', nested) : undefined;
    sites.forEach((site, number) => {
      const condition = point && number < sites.length - 1 ? emitter.binary('eq', point, number) : TRUE;
      arms.push({ condition, edge: { target: this.label(site), args: [below, ...result] } });
    });
    const otherwise = arms.pop()?.edge ?? exit;
    this.finish(this.label(`leave.i${width}`), [depth, ...result], { kind: 'branch', cases: arms, otherwise });
  }
}
