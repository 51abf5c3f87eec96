/**
 * The order that operations must keep, besides that of their values.
 *
 * Within a cycle, hardware finishes the blocking operation, then reads, then writes, then prints. So a write may share
 * a cycle with an earlier read, and a print with any earlier event; anything else that is ordered takes a later cycle.
 */
import { compareIndices, meetingDistance } from '../analysis/alias.js';
import type { Loop } from '../analysis/loops.js';
import { isEvent, type Read, type Write } from '../ir/instruction.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { groupBy } from '../support/collections.js';
import type { Operation } from './operation.js';
import { storageOf, wordOf, writesWholeWord } from './storage.js';

/** Operation `to`, `distance` iterations on, is issued at least `latency` cycles after operation `from`. */
export interface Dependence {
  readonly from: number;
  readonly to: number;
  readonly latency: number;
  readonly distance: number;
  /** Set from a write to a read that could share its cycle, if the port forwarded the word. */
  readonly forwardable?: boolean;
}

interface Access {
  readonly position: number;
  readonly action: Read | Write;
  /** How many ports it may choose from. */
  readonly ports: number;
}

/** How many accesses back one is compared with; older ones are taken to overlap it. This keeps the work linear. */
const WINDOW = 48;
/** Accesses that cannot meet within this many iterations are kept this far apart. */
const FARTHEST = 24;

/** `exact` lets accesses pass each other where their indices are known to differ. */
export function dependencesWithin(
  operations: readonly Operation[],
  fn: SsaFunction,
  program: Program,
  exact: boolean,
): Dependence[] {
  const found: Dependence[] = [];
  const order = (from: number, to: number, latency: number): void =>
    void found.push({ from, to, latency, distance: 0 });
  const events = eventsOf(operations);
  events.slice(1).forEach((event, index) => order(events[index], event, latencyBefore(operations[event])));
  orderCalls(operations, order);
  for (const accesses of accessesByPlace(operations, program)) {
    const inMemory = storageOf(program, accesses[0].action.object).kind === 'memory';
    const overlap = (a: Access, b: Access): boolean =>
      !exact ||
      !inMemory ||
      oneShowsOther(a.action, b.action) ||
      compareIndices(fn, a.action.index, b.action.index) !== 'different';
    orderAccesses(accesses, overlap, order);
  }
  return found;
}

/** Between the iterations of a loop of one block, which holds no call. */
export function dependencesAcross(
  operations: readonly Operation[],
  fn: SsaFunction,
  program: Program,
  loop: Loop,
): Dependence[] {
  const found: Dependence[] = [];
  const events = eventsOf(operations);
  if (events.length > 1)
    found.push({
      from: events[events.length - 1],
      to: events[0],
      latency: latencyBefore(operations[events[0]]),
      distance: 1,
    });
  for (const accesses of accessesByPlace(operations, program)) {
    const inMemory = storageOf(program, accesses[0].action.object).kind === 'memory';
    for (const { position: from, action: earlier, ports } of accesses)
      for (const { position: to, action: later } of accesses) {
        if (from === to || (earlier.kind === 'read' && later.kind === 'read')) continue;
        const distance =
          inMemory && !oneShowsOther(earlier, later)
            ? meetingDistance(fn, loop, earlier.index, later.index, FARTHEST)
            : 1;
        const forwardable =
          ports === 1 &&
          earlier.kind === 'write' &&
          writesWholeWord(earlier) &&
          later.kind === 'read' &&
          !later.volatile;
        found.push({
          from,
          to,
          latency: earlier.kind === 'read' ? 0 : 1,
          distance: Math.min(distance, FARTHEST),
          forwardable,
        });
      }
  }
  return found;
}

/** A volatile write shows its whole object, so no other write to that object may pass it. */
function oneShowsOther(a: Read | Write, b: Read | Write): boolean {
  return a.kind === 'write' && b.kind === 'write' && (a.volatile || b.volatile);
}

type Order = (from: number, to: number, latency: number) => void;

/** Writes stay in order, at most two to a cycle; so an access that precedes one write precedes all later ones. */
function orderAccesses(accesses: readonly Access[], overlap: (a: Access, b: Access) => boolean, order: Order): void {
  const writes: Access[] = [];
  let looseReads: Access[] = [];
  for (const access of accesses) {
    if (access.action.kind === 'read') {
      const last = writes.findLast((write, index) => index < writes.length - WINDOW || overlap(write, access));
      if (last) order(last.position, access.position, 1);
      looseReads.push(access);
      continue;
    }
    const previous = writes.at(-1);
    if (previous) order(previous.position, access.position, access.ports > 1 && !overlap(previous, access) ? 0 : 1);
    writes.push(access);
    looseReads = looseReads.filter((read, index, all) => {
      const bound = index < all.length - WINDOW || overlap(read, access);
      if (bound) order(read.position, access.position, 0);
      return !bound;
    });
  }
}

/** A callee takes over the memories and their ports: no access, nor the data of one, falls in the cycle of a call. */
function orderCalls(operations: readonly Operation[], order: Order): void {
  let lastCall: number | undefined;
  let since: number[] = [];
  operations.forEach(({ action }, position) => {
    if (action?.kind === 'call') {
      for (const access of since) order(access, position, operations[access].latency + 1);
      [lastCall, since] = [position, []];
    } else if (action?.kind === 'read' || action?.kind === 'write') {
      if (lastCall !== undefined) order(lastCall, position, 1);
      since.push(position);
    }
  });
}

function eventsOf(operations: readonly Operation[]): number[] {
  return operations.flatMap(({ action }, position) => (action && isEvent(action) ? position : []));
}

function latencyBefore(event: Operation): number {
  return event.action?.kind === 'print' ? 0 : 1;
}

/** The accesses to each memory, and to each register. The registers that a volatile write shows count as one. */
function accessesByPlace(operations: readonly Operation[], program: Program): Iterable<Access[]> {
  const accesses = operations.flatMap(({ action, devices }, position) =>
    action?.kind === 'read' || action?.kind === 'write' ? { position, action, ports: devices.length } : [],
  );
  const shown = new Set(
    accesses.flatMap(({ action }) => (action.kind === 'write' && action.volatile ? action.object : [])),
  );
  const isOnePlace = (object: string): boolean => shown.has(object) || storageOf(program, object).kind === 'memory';
  const placeOf = ({ action }: Access): string =>
    `${isOnePlace(action.object) ? '' : wordOf(program, action)} ${action.object}`;
  return groupBy(accesses, placeOf).values();
}
