/** Each step of the compilation: its verdict, its change to the IR, and for a refuted one the two paths of the counterexample. */
import { diffArrays } from 'diff';
import { range } from '../../support/collections.js';
import type { Counterexample, Path, Runs, Step } from '../data.js';
import { count, design, keyOf, nameOf, textAt } from './design.js';
import { button, checkbox, type Content, element, fill, having, onKeys, reveal } from './dom.js';
import { quote } from './links.js';

const CONTEXT = 3;
/** Comparing takes time in proportion to this; beyond it, the two texts are shown whole. */
const MOST_EDITS = 4000;
const MOST_UNFOLDED = 600;

export class StepsView {
  readonly root: HTMLElement;
  private readonly items = design.steps.map((step, position) => this.itemFor(step, position));
  private readonly list = having(
    { tabindex: 0, role: 'listbox', 'aria-label': 'Steps' },
    element('div.steps', this.items),
  );
  private readonly detail = having({ tabindex: 0 }, element('div.step'));
  private current = Math.max(
    0,
    design.steps.findIndex(({ verdict }) => verdict && verdict !== 'proved'),
  );

  constructor() {
    const filter = checkbox('only those not proved', false, (checked) =>
      this.items.forEach((item, position) => (item.hidden = checked && design.steps[position].verdict === 'proved')),
    );
    const heading = element('header', element('h2', count(design.steps.length, 'step')), filter);
    this.root = element(
      'div.history',
      element('section.pane', heading, this.list),
      element('section.pane', this.detail),
    );
    const go = (position: number): void => {
      if (position >= 0) location.replace(`#steps/${position + 1}`);
    };
    onKeys(this.list, {
      ArrowDown: () => go(this.items.findIndex((item, at) => at > this.current && !item.hidden)),
      ArrowUp: () => go(this.items.findLastIndex((item, at) => at < this.current && !item.hidden)),
    });
  }

  show(wanted: number): void {
    if (wanted in design.steps) this.current = wanted;
    const step = design.steps.at(this.current);
    if (!step) return;
    this.items.forEach((item, position) => having({ 'aria-selected': String(position === this.current) }, item));
    having({ 'aria-activedescendant': `step-${this.current}` }, this.list);
    reveal(this.list, this.items[this.current]);
    fill(
      this.detail,
      element('h2', `${step.pass} of `, element('code', step.function), ' ', badgeOf(step)),
      step.reason && element('p.reason', step.reason),
      step.counterexample && pathsOf(step.counterexample),
      step.change
        ? differenceOf(step.change)
        : element('p.quiet', 'This step does not rewrite the IR. The Schedule and Structure views show the hardware.'),
    );
    this.detail.scrollTop = 0;
  }

  private itemFor(step: Step, position: number): HTMLElement {
    const names = [
      element('span.quiet', String(position + 1)),
      element('b', step.pass),
      element('code', step.function),
    ];
    const attributes = { href: `#steps/${position + 1}`, id: `step-${position}`, role: 'option', tabindex: -1 };
    return having(attributes, element('a', names, badgeOf(step)));
  }
}

function badgeOf({ verdict, applied, optional }: Step): HTMLElement {
  if (verdict === undefined) return element('span.badge.doubt', 'not checked');
  if (verdict === 'proved') return element('span.badge.good', 'proved');
  const fate = applied ? 'kept' : optional ? 'rolled back' : 'redone plainly';
  return element(`span.badge.${verdict === 'refuted' || applied ? 'bad' : 'doubt'}`, `${verdict}, ${fate}`);
}

function expand(runs: Runs): number[] {
  return range(runs.length / 2).flatMap((run) => range(runs[2 * run + 1]).map((offset) => runs[2 * run] + offset));
}

function differenceOf(change: readonly [Runs, Runs]): Content {
  const [before, after] = change.map(expand);
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS }) ?? [
    { value: before, added: false, removed: true },
    { value: after, added: true, removed: false },
  ];
  const total = (side: 'added' | 'removed'): string =>
    count(parts.reduce((sum, part) => sum + (part[side] ? part.value.length : 0), 0));
  const drawn = parts.map(({ value: lines, added, removed }, position) => {
    const tag = added ? 'ins' : removed ? 'del' : 'div';
    const draw = (some: readonly number[]): Content => some.map((line) => element(tag, design.irLines[line]));
    const [head, tail] =
      added || removed ? [MOST_UNFOLDED, 0] : [position > 0 ? CONTEXT : 1, position < parts.length - 1 ? CONTEXT : 0];
    const middle = lines.slice(head, Math.max(head, lines.length - tail));
    if (middle.length < 2) return draw(lines);
    const fold = element(
      'div',
      button('.fold', () => fill(fold, draw(middle)), `⋯ ${count(middle.length, 'line')}`),
    );
    return [draw(lines.slice(0, head)), fold, draw(lines.slice(lines.length - tail))];
  });
  const tally = [element('span.good', `+${total('added')}`), ' ', element('span.bad', `−${total('removed')}`)];
  return [element('h3', 'The change to the IR ', tally), element('div.difference', drawn)];
}

function pathsOf({ inputs, before, after }: Counterexample): Content {
  return [
    element('h3', 'Counterexample'),
    element(
      'ol.calls',
      inputs.map((call) => element('li', 'A call with ', element('code', call))),
    ),
    element('p.quiet', 'The states of the last call. A marked write is one that the other side never makes.'),
    element('div.paths', pathOf('Before the step', before), pathOf('After the step', after)),
  ];
}

function pathOf(title: string, { outcome, parting, visits }: Path): HTMLElement {
  const rows = visits.map((visit) => {
    if (typeof visit === 'number') return element('li.quiet', `⋯ ${count(visit, 'state')}`);
    const { state, place, accesses } = visit;
    const parts = place && parting && keyOf(place) === keyOf(parting);
    return element(
      'li',
      element('b', state),
      place && having({ title: textAt(place) }, element(parts ? 'span.doubt' : 'span.quiet', nameOf(place))),
      accesses.map(({ text, foreign }) => element(foreign ? 'mark' : 'code', text)),
    );
  });
  return element(
    'div.path',
    element('h3', title),
    element('p', `The design ${outcome}.`),
    parting && quote(parting),
    element('ol', rows),
  );
}
