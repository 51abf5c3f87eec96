/** A pane of numbered lines, of which one can be selected. Of a long text only the lines in sight are in the document. */
import { type Content, element, fill, having, onKeys } from './dom.js';

export interface Text {
  /** The lines to show, counted from 0. */
  readonly rows: readonly number[];
  readonly draw: (line: number) => Content;
  /** Whether the arrow keys stop at a line. */
  readonly isLive: (line: number) => boolean;
}

/** In pixels, as the style sheet has it. */
const ROW_HEIGHT = 19;
/** Up to so many rows are all drawn, so that the browser can search them. */
const MOST_ROWS = 700;

export class Listing {
  readonly pane: HTMLElement;
  private readonly sheet = element('div.sheet');
  private text: Text = { rows: [], draw: () => undefined, isLive: () => false };
  private lit: ReadonlySet<number> = new Set();
  private selected?: number;
  private drawnFrom = 0;

  constructor(
    private readonly name: string,
    private readonly choose: (line: number) => void,
  ) {
    this.pane = having({ tabindex: 0, role: 'listbox', 'aria-label': name }, element('div.listing', this.sheet));
    this.pane.addEventListener('scroll', () => this.firstToDraw() !== this.drawnFrom && this.draw());
    this.pane.addEventListener('click', ({ target }) => {
      const line = target instanceof Element && target.closest<HTMLElement>('.row')?.dataset.line;
      // A drag that marks text is no choice of a line.
      if (line && getSelection()?.isCollapsed !== false) choose(Number(line) - 1);
    });
    onKeys(this.pane, { ArrowDown: () => this.step(1), ArrowUp: () => this.step(-1) });
  }

  /** Brings `focus` into sight. */
  show(text: Text, lit: Iterable<number>, selected: number | undefined, focus: number | undefined): void {
    [this.text, this.lit, this.selected] = [text, new Set(lit), selected];
    this.sheet.style.minHeight = `${text.rows.length * ROW_HEIGHT}px`;
    this.pane.classList.toggle('short', text.rows.length <= MOST_ROWS);
    const top = focus === undefined ? -1 : text.rows.indexOf(focus) * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.pane;
    if (top >= 0 && (top < scrollTop || top + ROW_HEIGHT > scrollTop + clientHeight))
      this.pane.scrollTop = top - clientHeight / 4;
    this.draw();
  }

  private step(direction: 1 | -1): void {
    const { rows, isLive } = this.text;
    const start = this.selected ?? this.lit.values().next().value;
    let row = (start === undefined ? -1 : rows.indexOf(start)) + direction;
    while (row >= 0 && row < rows.length && !isLive(rows[row])) row += direction;
    if (row >= 0 && row < rows.length) this.choose(rows[row]);
  }

  private firstToDraw(): number {
    const stride = MOST_ROWS / 4;
    const first = (Math.floor(this.pane.scrollTop / ROW_HEIGHT / stride) - 1) * stride;
    return Math.max(0, Math.min(first, this.text.rows.length - MOST_ROWS));
  }

  private draw(): void {
    const { rows, draw } = this.text;
    const first = (this.drawnFrom = this.firstToDraw());
    const drawn = rows.slice(first, first + MOST_ROWS).map((line, offset) => {
      const follows = first + offset === 0 || rows[first + offset - 1] === line - 1;
      const row = element(`div.row${this.lit.has(line) ? '.lit' : ''}${follows ? '' : '.after-gap'}`, draw(line));
      const state = { 'aria-selected': String(line === this.selected), 'data-line': line + 1 };
      return having({ role: 'option', id: `${this.name}-${line}`, ...state }, row);
    });
    this.sheet.style.paddingTop = `${first * ROW_HEIGHT}px`;
    fill(this.sheet, drawn);
    having({ 'aria-activedescendant': this.selected === undefined ? '' : `${this.name}-${this.selected}` }, this.pane);
  }
}
