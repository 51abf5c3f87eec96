/** Builds elements. Text only ever enters the page as a text node, so nothing in the user's C can become markup. */
import { type Diagram, drawDiagram } from '../../support/diagram.js';

export type Content = Node | string | false | undefined | readonly Content[];
type Attributes = Readonly<Record<string, string | number | undefined>>;

/** `selector` is a tag with its classes, as in `td.number`. */
export function element(selector: string, ...content: readonly Content[]): HTMLElement {
  const [tag, ...classes] = selector.split('.');
  const made = document.createElement(tag);
  if (classes.length > 0) made.className = classes.join(' ');
  append(made, content);
  return made;
}

function append(parent: Element, content: Content): void {
  if (typeof content === 'string' || content instanceof Node) parent.append(content);
  else if (content) for (const part of content) append(parent, part);
}

export function fill(parent: Element, ...content: readonly Content[]): void {
  parent.replaceChildren();
  append(parent, content);
}

export function having<E extends Element>(attributes: Attributes, target: E): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) target.setAttribute(name, String(value));
  return target;
}

export function button(selector: string, act: () => void, ...content: readonly Content[]): HTMLElement {
  const made = having({ type: 'button' }, element(`button${selector}`, content));
  made.addEventListener('click', act);
  return made;
}

export function checkbox(label: string, checked: boolean, change: (checked: boolean) => void): HTMLElement {
  const box = Object.assign(document.createElement('input'), { type: 'checkbox', checked });
  box.addEventListener('change', () => change(box.checked));
  return element('label', box, label);
}

export function menu(label: string, choices: readonly string[], choose: (position: number) => void): HTMLSelectElement {
  const made = having({ 'aria-label': label }, document.createElement('select'));
  for (const choice of choices) made.add(new Option(choice));
  made.addEventListener('change', () => choose(made.selectedIndex));
  return made;
}

/** A heading that starts with `#` is that of a column of numbers. */
export function table(headings: readonly string[], rows: Content): HTMLElement {
  const cells = headings.map((text) =>
    text.startsWith('#') ? element('th.number', text.slice(1)) : element('th', text),
  );
  return element('div.scroller', element('table', element('thead', element('tr', cells)), element('tbody', rows)));
}

export function section(title: string, ...content: readonly Content[]): HTMLElement {
  return element('section', element('h2', title), content);
}

/** A bar from `start` to `start + length`, both as shares of its track. */
export function bar(length: number, start = 0, selector = ''): HTMLElement {
  return element(
    'span.track',
    having({ style: `left:${100 * start}%;width:${100 * length}%` }, element(`span.bar${selector}`)),
  );
}

/** With `choose`, each box is a button. */
export function picture(diagram: Diagram, choose?: (id: string) => void): Element {
  const svg = new DOMParser().parseFromString(drawDiagram(diagram), 'image/svg+xml').documentElement;
  for (const node of choose ? svg.querySelectorAll<SVGElement>('.node') : []) {
    const act = (): void => choose?.(node.dataset.id ?? '');
    having({ tabindex: 0, role: 'button' }, node).addEventListener('click', act);
    node.addEventListener('keydown', ({ key }) => key === 'Enter' && act());
  }
  return svg;
}

/** Calls the action of a key that is pressed in `target`, in place of the browser's own. */
export function onKeys(target: HTMLElement, actions: Readonly<Partial<Record<string, () => void>>>): void {
  target.addEventListener('keydown', (event) => {
    const act = event.altKey || event.ctrlKey || event.metaKey ? undefined : actions[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  });
}

/** Scrolls `pane` alone, and only if `target` is out of sight, or `last`, which follows it. */
export function reveal(pane: Element, target: Element | undefined, last = target): void {
  if (!target || !last) return;
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  if (inner.top < outer.top + 30 || last.getBoundingClientRect().bottom > outer.bottom)
    pane.scrollTop += inner.top - outer.top - outer.height / 4;
  if (inner.left < outer.left || inner.right > outer.right)
    pane.scrollLeft += inner.left + inner.width / 2 - outer.left - outer.width / 2;
}
