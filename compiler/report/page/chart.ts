/**
 * The schedule of one function. Time runs down, a row for each clock cycle, and a loop is a frame around its rows. A
 * pipelined loop shows one trip from start to end, so a state appears once for each stage that it works on.
 */
import { groupBy, obtain, range } from '../../support/collections.js';
import type { Loop, Machine, Operation } from '../data.js';
import {
  count,
  cyclesOfLoops,
  describeTiming,
  design,
  nameOf,
  orderOf,
  percent,
  shareOf,
  stateName,
} from './design.js';
import { bar, type Content, element, having, onKeys, reveal } from './dom.js';
import type { Highlight, Select } from './selection.js';

const TRIPS_DRAWN = 3;

export class Chart {
  readonly root: HTMLElement;
  private readonly machine: Machine;
  private readonly rows = new Map<number, HTMLElement[]>();
  private readonly chips = new Map<Operation, HTMLElement>();
  private marked: HTMLElement[] = [];
  private current?: Highlight;

  constructor(
    private readonly position: number,
    private readonly select: Select,
  ) {
    const machine = (this.machine = design.machines[position]);
    const lanes = ['State', 'Memory and calls', 'Datapath'].map((title) => element('span', title));
    const label = 'Schedule. Up and down choose a state, left and right an operation.';
    this.root = having(
      { tabindex: 0, role: 'group', 'aria-label': label },
      element('div.chart', element('div.lanes', lanes)),
    );
    const frames = new Map<number | undefined, HTMLElement>([[undefined, this.root]]);
    for (const state of orderOf(machine).states) {
      const { loop: inside, operations } = machine.states[state];
      const loop = inside === undefined ? undefined : machine.loops[inside];
      if (inside !== undefined && loop?.header === state) {
        const frame = element('div.loop', this.banner(loop, inside), loop.pipelined && this.trip(loop));
        frames.get(loop.parent)?.append(frame);
        frames.set(inside, frame);
      }
      if (!loop?.pipelined) frames.get(inside)?.append(this.row(state, operations));
    }
    onKeys(this.root, {
      ArrowDown: () => this.stepState(1),
      ArrowUp: () => this.stepState(-1),
      ArrowRight: () => this.stepOperation(1),
      ArrowLeft: () => this.stepOperation(-1),
    });
  }

  show(highlight: Highlight): void {
    const { selection, states, operations } = (this.current = highlight);
    for (const marked of this.marked) marked.classList.remove('lit', 'selected');
    const rows = [...states].flatMap((state) => this.rows.get(state) ?? []);
    const chips =
      selection.kind === 'state' ? [] : [...operations].flatMap((operation) => this.chips.get(operation) ?? []);
    this.marked = [...rows, ...chips];
    for (const marked of this.marked) marked.classList.add('lit');
    for (const chosen of selection.kind === 'state' ? rows : selection.kind === 'operation' ? chips : [])
      chosen.classList.add('selected');
    const near = selection.kind === 'line' && selection.near !== undefined ? this.rows.get(selection.near) : undefined;
    const shown = chips.filter(isShown);
    if (near) reveal(this.root, near.at(0));
    else reveal(this.root, shown.at(0) ?? rows.at(0), shown.at(-1));
  }

  private banner(loop: Loop, position: number): HTMLElement {
    const { place, trips, interval = 1, depth = 1, limit, pipelined } = loop;
    const cycles = cyclesOfLoops(this.machine)[position];
    const facts = [
      trips,
      describeTiming(loop),
      cycles > 0 && `${count(cycles, 'cycle')} (${percent(shareOf(cycles))})`,
    ];
    const length = depth + (TRIPS_DRAWN - 1) * interval;
    const overlap = range(TRIPS_DRAWN).map((trip) => bar(depth / length, (trip * interval) / length));
    return element(
      'div.banner',
      pipelined && having({ title: 'How three trips overlap' }, element('span.overlap', overlap)),
      element('strong', place ? `Loop at ${nameOf(place)}` : 'Loop'),
      facts.map((fact) => fact && element('span', fact)),
      limit && element('span.limit', `Limit: ${limit}`),
    );
  }

  private trip({ header, interval = 1, depth = 1 }: Loop): HTMLElement[] {
    const turns = [header];
    while (turns.length < interval) turns.push(this.machine.states[turns[turns.length - 1]].next[0].target);
    const cycles = groupBy(
      turns.flatMap((state) => this.machine.states[state].operations),
      ({ cycle }) => cycle,
    );
    return range(depth).map((cycle) => this.row(turns[cycle % interval], cycles.get(cycle) ?? [], cycle, depth - 1));
  }

  /** `cycle` and `lastCycle` are those of a pipelined trip. */
  private row(state: number, operations: readonly Operation[], cycle?: number, lastCycle?: number): HTMLElement {
    const { machine } = this;
    const { waitsFor, cycles } = machine.states[state];
    const isOutward = ({ kind }: Operation): boolean => kind === 'memory' || kind === 'call' || kind === 'exit';
    const lane = (wanted: boolean): HTMLElement[] =>
      operations.filter((operation) => isOutward(operation) === wanted).map((operation) => this.chip(state, operation));
    const stage = cycle !== undefined && element('small', `+${cycle}`);
    const spent = cycles && !this.rows.has(state) && element('small.spent', count(cycles[0]));
    const waits = waitsFor && cycle === undefined && element('span.note', `waits for ${waitsFor}`);
    const isIdle = operations.every(({ kind }) => kind === 'wiring');
    const rests =
      isIdle && !waitsFor && element('span.note', operations.length > 0 ? 'only moves values' : 'starts nothing');
    const row = element(
      'div.cycle',
      element('span.state', element('b', stateName(machine, state)), stage, spent),
      element('span.lane', lane(true)),
      element('span.lane', lane(false), waits, rests, cycle === lastCycle && this.jumps(state)),
    );
    row.addEventListener('click', () => this.select({ kind: 'state', machine: this.position, state }));
    obtain(this.rows, state, () => []).push(row);
    return row;
  }

  /** Nothing for a state that only leads to the row below. */
  private jumps(state: number): Content {
    const { ranks } = orderOf(this.machine);
    const targets = [...new Set(this.machine.states[state].next.map(({ target }) => target))];
    const isPlain = targets.every((target) => ranks[target] === ranks[state] + 1);
    return (
      !isPlain && element('span.note.jumps', `→ ${targets.map((target) => stateName(this.machine, target)).join(', ')}`)
    );
  }

  private chip(state: number, operation: Operation): HTMLElement {
    const chip = having({ title: operation.text }, element(`span.chip.${operation.kind}`, operation.label));
    chip.addEventListener('click', (event) => {
      event.stopPropagation();
      this.select({ kind: 'operation', machine: this.position, state, operation });
    });
    this.chips.set(operation, chip);
    return chip;
  }

  private stepState(direction: 1 | -1): void {
    const { states, ranks } = orderOf(this.machine);
    const from = this.current?.states.values().next().value;
    const rank = Math.min(Math.max((from === undefined ? -1 : ranks[from]) + direction, 0), states.length - 1);
    this.select({ kind: 'state', machine: this.position, state: states[rank] });
  }

  private stepOperation(direction: 1 | -1): void {
    const [state = 0] = this.current?.states ?? [];
    const own = new Set(this.machine.states[state].operations);
    const shown = [...this.chips].flatMap(([operation, chip]) =>
      own.has(operation) && isShown(chip) ? operation : [],
    );
    const selection = this.current?.selection;
    const from = selection?.kind === 'operation' ? shown.indexOf(selection.operation) : direction > 0 ? -1 : 0;
    const operation = shown.at((from + direction) % shown.length);
    if (operation) this.select({ kind: 'operation', machine: this.position, state, operation });
  }
}

function isShown(chip: HTMLElement): boolean {
  return chip.offsetParent !== null;
}
