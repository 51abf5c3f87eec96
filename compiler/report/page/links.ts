/** What every view uses to lead the reader to the schedule. */
import type { Place } from '../data.js';
import { design, nameOf, textAt } from './design.js';
import { button, type Content, element, having } from './dom.js';
import type { Selection } from './selection.js';
import { colourC } from './syntax.js';

const followers: ((selection: Selection) => void)[] = [];

export function onFollow(follower: (selection: Selection) => void): void {
  followers.push(follower);
}

export function follow(selection: Selection): void {
  for (const follower of followers) follower(selection);
}

export function linkToLine(place: Place | undefined, machine?: number, near?: number): Content {
  if (!place) return undefined;
  const link = button('.link.place', () => follow({ kind: 'line', place, machine, near }), nameOf(place));
  return having({ title: design.files[place[0]].name }, link);
}

export function linkToMachine(machine: number): Content {
  return button('.link', () => follow({ kind: 'machine', machine }), design.machines[machine].name);
}

/** A link to a line, and its text. */
export function quote(place: Place, machine?: number, near?: number): HTMLElement {
  return element('div.quote', linkToLine(place, machine, near), element('code', colourC(textAt(place))));
}
