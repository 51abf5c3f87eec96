/** The controller of one function as a picture. States that simply follow each other share a box. */
import type { DiagramNode } from '../../support/diagram.js';
import { predecessorsOf } from '../../support/graph.js';
import type { Machine } from '../data.js';
import { count, describeTiming, design, nameOf, orderOf, stateName } from './design.js';
import { button, element, fill, having, picture, reveal } from './dom.js';
import type { Highlight, Select } from './selection.js';

/** With more boxes, guards are left out; with more than the second figure, the layout may take many seconds. */
const MOST_LABELLED = 40;
const MOST_DRAWN_UNASKED = 300;
/** A picture shrinks to fit its pane, but no further than this. */
const LEAST_SCALE = 0.75;

export class StateMachine {
  readonly root = element('div.canvas');
  private readonly machine: Machine;
  /** Each is known by its first state. */
  private readonly runs = new Map<number, number[]>();

  constructor(
    private readonly position: number,
    private readonly select: Select,
  ) {
    const { states } = (this.machine = design.machines[position]);
    const sources = predecessorsOf(states.map(({ next }) => next.map(({ target }) => target)));
    let run: number[] = [];
    for (const state of orderOf(this.machine).states) {
      const last = run.at(-1);
      const follows = last !== undefined && sources[state].length === 1 && sources[state][0] === last;
      if (follows && states[last].next.length === 1) run.push(state);
      else this.runs.set(state, (run = [state]));
    }
    if (this.runs.size <= MOST_DRAWN_UNASKED) this.draw();
    else
      fill(
        this.root,
        button('.plain', () => this.draw(), `Draw all ${count(this.runs.size)} boxes, which takes a while`),
      );
  }

  show({ states }: Highlight): void {
    const nodes = [...this.root.querySelectorAll<SVGElement>('.node')];
    const lit = nodes.filter((node) =>
      node.classList.toggle('lit', this.runs.get(Number(node.dataset.id))?.some((state) => states.has(state)) ?? false),
    );
    reveal(this.root, lit.at(0) ?? (states.size === 0 ? nodes.at(0) : undefined));
  }

  private draw(): void {
    const { name, states } = this.machine;
    const edges = [...this.runs].flatMap(([first, run]) =>
      states[run[run.length - 1]].next.map(({ target, guard }) => ({
        from: String(first),
        to: String(target),
        label: this.runs.size <= MOST_LABELLED ? guard?.replace(/^.{3,}(.{12})$/, '…$1') : undefined,
      })),
    );
    const nodes = Array.from(this.runs.values(), (run) => this.nodeOf(run));
    const choose = (id: string): void => this.select({ kind: 'state', machine: this.position, state: Number(id) });
    const drawn = picture({ title: `The state machine of ${name}`, nodes, edges }, choose);
    fill(this.root, having({ style: `min-width:${LEAST_SCALE * Number(drawn.getAttribute('width'))}px` }, drawn));
  }

  private nodeOf(run: readonly number[]): DiagramNode {
    const { machine } = this;
    const [first, last] = [run[0], run[run.length - 1]];
    const loop = machine.loops.find(({ header }) => header === first);
    const place = loop?.place ?? run.map((state) => machine.states[state].place).find(Boolean);
    const exit = machine.states[last].operations.find(({ kind }) => kind === 'exit');
    const title = [...new Set([first, last])].map((state) => stateName(machine, state)).join('–');
    const notes = [place && nameOf(place), loop && describeTiming(loop), first === 0 && 'start', exit?.label];
    return { id: String(first), lines: [title, ...notes.flatMap((note) => note || [])], classes: loop ? 'header' : '' };
  }
}
