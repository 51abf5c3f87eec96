/**
 * Writes machines for people to read, with the instructions as IR dumps have them. Nothing reads this text back.
 *
 *     machine @gcd(%a: i32, %b: i32) {
 *     loop:
 *       %done: i1 = eq %y, 0  ; gcd.c:2
 *       if %done -> exit
 *       else -> loop with %x = %y, %y = %rest
 *     …
 */
import { printInstruction, printOperand } from '../../ir/text/printer.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Fsmd, State, System, Transition } from '../fsmd.js';

export function printSystem({ top, objects, machines }: System): string {
  const memories = objects.map(
    ({ name, size, wordBytes }) => `memory @${name}: i${8 * wordBytes}[${Math.ceil(size / wordBytes)}]\n`,
  );
  return [`hwcc-machines 1\ntop @${top}\n`, memories.join(''), ...machines.map(printMachine)]
    .filter(Boolean)
    .join('\n');
}

function printMachine({ name, parameters, resultWidth, states }: Fsmd): string {
  const list = parameters.map((parameter) => `${printOperand(parameter)}: i${parameter.width}`).join(', ');
  return `machine @${name}(${list})${resultWidth > 0 ? `: i${resultWidth}` : ''} {\n${states.map(printState).join('')}}\n`;
}

export function printState({ name, actions, next }: State): string {
  const lines = actions.map((action) => printInstruction(action) + cite(action.location));
  if (next.kind === 'choice') lines.push(...next.transitions.map(printTransition));
  else if (next.kind === 'trap') lines.push(`trap ${next.reason} ${printOperand(next.code)}${cite(next.location)}`);
  else lines.push(`return${next.value ? ` ${printOperand(next.value)}` : ''}${cite(next.location)}`);
  return `${name}:\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function printTransition({ guard, updates, target }: Transition, position: number, all: readonly Transition[]): string {
  const condition = position < all.length - 1 ? `if ${printOperand(guard)} ` : position > 0 ? 'else ' : '';
  const changes = updates.map(({ variable, value }) => `${printOperand(variable)} = ${printOperand(value)}`);
  return `${condition}-> ${target}${changes.length > 0 ? ` with ${changes.join(', ')}` : ''}`;
}

function cite(location: SourceLocation | undefined): string {
  return location ? `  ; ${location.file}:${location.line}` : '';
}
