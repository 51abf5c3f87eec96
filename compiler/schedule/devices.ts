/**
 * The hardware that holds values of its own: the ports of memories, and units. A schedule has a variable for each such
 * value, whose name starts with `#` so that it is no name of the program's.
 */
import { value, type Value } from '../ir/operand.js';
import { range } from '../support/collections.js';
import type { UnitKind } from './unit-kind.js';

export type Device = Port | Unit;

export interface Port {
  readonly kind: 'port';
  readonly name: string;
  readonly object: string;
  /** A letter. Where two ports write one word at once, the later letter wins. */
  readonly side: string;
  readonly width: number;
}

export interface Unit {
  readonly kind: 'unit';
  readonly name: string;
  readonly unitKind: UnitKind;
}

export function portOf(object: string, side: string, width: number): Port {
  return { kind: 'port', name: `#${object}.${side}`, object, side, width };
}

export function unitsOf(unitKind: UnitKind): Unit[] {
  return range(unitKind.instances).map((index) => ({ kind: 'unit', name: `#${unitKind.name}#${index}`, unitKind }));
}

/** What devices that can stand in for each other have in common. */
export function poolOf(device: Device): string {
  return device.kind === 'port' ? `the ports of ${device.object}` : `the ${device.unitKind.name} unit`;
}

/** The variables that a value passes through, one a cycle; the last is the device's output. */
export function stagesOf(device: Device): Value[] {
  if (device.kind === 'port') return [value(device.name, device.width)];
  const { latency, resultWidth } = device.unitKind;
  return range(latency === 'blocking' ? 1 : latency).map((stage) => value(`${device.name}.${stage + 1}`, resultWidth));
}

/** A variable that is never assigned: what a device shows when nothing was asked of it. */
export function unknownFor({ name, width }: Value): Value {
  return value(`${name}.unknown`, width);
}
