/** The C, the schedule and the Verilog side by side. Whatever is selected in one lights up in the others. */
import { obtain } from '../../support/collections.js';
import { Chart } from './chart.js';
import { frame, sourcePane, verilogPane } from './code-panes.js';
import { count, design, nameOf, stateName } from './design.js';
import { button, checkbox, type Content, element, fill, having, menu } from './dom.js';
import { type Highlight, highlightOf, machinesAt, type Selection } from './selection.js';
import { StateMachine } from './state-machine.js';

const DRAWINGS = [
  ['Chart', Chart],
  ['State machine', StateMachine],
] as const;

export class Explorer {
  readonly root: HTMLElement;
  private readonly panes = [sourcePane((chosen) => this.select(chosen)), verilogPane((chosen) => this.select(chosen))];
  private readonly stage = element('div.stage');
  private readonly detail = having({ role: 'status' }, element('footer.detail'));
  private readonly functions = menu(
    'Function',
    design.machines.map(({ name }) => name),
    (machine) => this.select({ kind: 'machine', machine }),
  );
  private readonly switches = DRAWINGS.map(([title], drawing) => button('', () => this.switchTo(drawing), title));
  private readonly drawn = new Map<string, Chart | StateMachine>();
  private drawing = 0;
  private selection: Selection = { kind: 'machine', machine: 0 };

  constructor() {
    const wiring = checkbox('wiring', false, (checked) => this.stage.classList.toggle('with-wiring', checked));
    having({ title: 'Also show extensions, truncations and fixed shifts, which cost no logic' }, wiring);
    const widen = having(
      { 'aria-label': 'Hide or show the C and the Verilog', title: 'Hide or show the C and the Verilog' },
      button('.plain', () => this.widen(), '↔'),
    );
    const controls = [this.functions, element('span.switch', this.switches), wiring, widen];
    const [source, verilog] = this.panes.map(({ root }) => root);
    this.root = element('div.explorer', source, frame(undefined, controls, this.stage, this.detail), verilog);
  }

  /** Without an argument, draws the last selection again. */
  select(selection = this.selection): void {
    const highlight = highlightOf(selection, this.functions.selectedIndex);
    const { machine } = highlight;
    this.selection = selection;
    this.functions.selectedIndex = machine;
    const [, Drawing] = DRAWINGS[this.drawing];
    const view = obtain(
      this.drawn,
      `${this.drawing} ${machine}`,
      () => new Drawing(machine, (chosen) => this.select(chosen)),
    );
    if (view.root.parentNode !== this.stage) fill(this.stage, view.root);
    this.switches.forEach((control, drawing) => having({ 'aria-pressed': String(drawing === this.drawing) }, control));
    fill(this.detail, this.describe(highlight));
    for (const part of [view, ...this.panes]) part.show(highlight);
  }

  private widen(): void {
    this.root.classList.toggle('widened');
    this.select();
  }

  private switchTo(drawing: number): void {
    this.drawing = drawing;
    this.select();
  }

  private describe({ selection, machine: position, states, operations }: Highlight): Content {
    const machine = design.machines[position];
    const tally = `${count(operations.size, 'operation')} in ${count(states.size, 'state')} of ${machine.name}`;
    switch (selection.kind) {
      case 'machine':
        return `${count(machine.states.length, 'state')}. Choose a line, a state or an operation, by a click or the arrow keys.`;
      case 'verilog':
        return `Verilog line ${selection.line + 1}: ${tally}.`;
      case 'operation': {
        const { text, kind, signals } = selection.operation;
        const isMerged = signals.length === 0 && kind !== 'call';
        return [
          element('b', stateName(machine, selection.state)),
          ' ',
          element('code', text),
          isMerged && ' has no wire of its own.',
        ];
      }
      case 'state': {
        const { signal, next } = machine.states[selection.state];
        const ways = next.map(({ target, guard }) => `${stateName(machine, target)}${guard ? ` if ${guard}` : ''}`);
        const name = signal ? element('code', signal) : 'the cycle of the start signal';
        return [
          element('b', stateName(machine, selection.state)),
          ' is ',
          name,
          ways.length > 0 && ` → ${ways.join(', else ')}`,
        ];
      }
      case 'line': {
        const others = machinesAt(selection.place).filter((other) => other !== position);
        const links = others.map((other) => [
          ' ',
          button(
            '.link',
            () => this.select({ kind: 'line', place: selection.place, machine: other }),
            design.machines[other].name,
          ),
        ]);
        const found = states.size > 0 ? tally : 'no operation of its own is left in the hardware';
        return [element('b', nameOf(selection.place)), `: ${found}.`, links.length > 0 && [' Also in', links]];
      }
    }
  }
}
