/**
 * Draws boxes and arrows as SVG text, laid out in layers by dagre. It needs neither Node nor a document, so the
 * compiler and the page of the report both use it. Text is monospaced, which is how its width is known.
 */
import { layout } from '@dagrejs/dagre';
import { Graph } from '@dagrejs/graphlib';

export interface DiagramNode {
  readonly id: string;
  /** The first is the title. */
  readonly lines: readonly string[];
  /** CSS classes, besides `node`. */
  readonly classes?: string;
}

interface DiagramEdge {
  readonly from: string;
  readonly to: string;
  readonly label?: string;
}

export interface Diagram {
  /** What the picture shows, for those who cannot see it. */
  readonly title: string;
  readonly nodes: readonly DiagramNode[];
  readonly edges: readonly DiagramEdge[];
  readonly direction?: 'down' | 'right';
}

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

const CHARACTER_WIDTH = 7.25;
const LINE_HEIGHT = 16;
const PADDING = 9;
const MARGIN = 12;
/** How far an arrow from a box to itself stands out. */
const LOOP_REACH = 26;

/** Each box is a `<g class="node">` whose `data-id` is its `id`. All is drawn in `currentColor`, unless CSS says otherwise. */
export function drawDiagram({ title, nodes, edges, direction }: Diagram): string {
  const graph = new Graph({ multigraph: true });
  const rankdir = direction === 'right' ? 'LR' : 'TB';
  graph.setGraph({
    rankdir,
    nodesep: 22,
    edgesep: 14,
    ranksep: direction === 'right' ? 64 : 34,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  // dagre routes loops badly, so they are drawn here, in room that it is asked to leave on both sides of the box.
  const loops = new Map<string, string[]>();
  for (const { from, to, label } of edges)
    if (from === to) loops.set(from, [...(loops.get(from) ?? []), ...(label ? [label] : [])]);
  for (const { id, lines } of nodes) {
    const labels = loops.get(id);
    const room = labels ? LOOP_REACH + sizeOf(labels).width : 0;
    const { width, height } = sizeOf(lines);
    graph.setNode(id, { width: width + 2 * (PADDING + room), height: height + PADDING });
  }
  const arrows = edges.filter(({ from, to }) => from !== to);
  arrows.forEach(({ from, to, label }, position) =>
    graph.setEdge(from, to, label ? { ...sizeOf([label]), labelpos: 'c' } : {}, String(position)),
  );
  // dagre's own declarations do not resolve under Node's rules for modules.
  (layout as (laidOut: Graph) => void)(graph);

  const boxes = new Map(
    nodes.map(({ id, lines }): [string, Box] => [
      id,
      { ...(graph.node(id) as Box), width: sizeOf(lines).width + 2 * PADDING },
    ]),
  );
  const drawnArrows = arrows.map(({ from, to, label }, position) => {
    const route = graph.edge(from, to, String(position)) as Point & { readonly points: readonly Point[] };
    const ends = [from, to].map((id) => boxes.get(id));
    const points = route.points.map((point, at, { length }) =>
      onto(at === 0 ? ends[0] : at === length - 1 ? ends[1] : undefined, point),
    );
    return (
      arrow(curveThrough(points), points[points.length - 2], points[points.length - 1]) +
      (label ? text([label], route, 'middle', 'label') : '')
    );
  });
  const drawnBoxes = nodes.flatMap((node) => {
    const box = boxes.get(node.id);
    return box ? drawLoop(box, loops.get(node.id)) + drawNode(node, box) : [];
  });
  const size = graph.graph() as Partial<Box>;
  const [width, height] = [size.width, size.height].map((length = 0) => Math.ceil(Math.max(length, 0)));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" role="group" aria-label="${escaped(title)}"`,
    ` width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ' font-family="ui-monospace, Menlo, Consolas, monospace" font-size="12" fill="currentColor">\n',
    [...drawnArrows, ...drawnBoxes].join('\n'),
    '\n</svg>\n',
  ].join('');
}

function sizeOf(lines: readonly string[]): { width: number; height: number } {
  const longest = lines.reduce((most, { length }) => Math.max(most, length), 0);
  return { width: Math.ceil(longest * CHARACTER_WIDTH), height: lines.length * LINE_HEIGHT };
}

/** An arrow ends on the box itself, and not in the room that was left beside it. */
function onto(box: Box | undefined, { x, y }: Point): Point {
  return { x: box ? Math.min(Math.max(x, box.x - box.width / 2), box.x + box.width / 2) : x, y };
}

function drawNode({ id, lines, classes = '' }: DiagramNode, box: Box): string {
  const corner = `x="${round(box.x - box.width / 2)}" y="${round(box.y - box.height / 2)}"`;
  const frame = `<rect ${corner} width="${box.width}" height="${box.height}" rx="6" fill="none" stroke="currentColor"/>`;
  const attributes = `class="${escaped(`node ${classes}`.trim())}" data-id="${escaped(id)}"`;
  return `<g ${attributes}>${frame}${text(lines, box, 'middle', 'title')}</g>`;
}

function drawLoop({ x, y, width }: Box, labels: readonly string[] | undefined): string {
  if (!labels) return '';
  const [side, far] = [x + width / 2, x + width / 2 + LOOP_REACH];
  const path = `M${spell(side, y + 7)}C${spell(far, y + 18)} ${spell(far, y - 18)} ${spell(side, y - 7)}`;
  return arrow(path, { x: far, y: y - 18 }, { x: side, y: y - 7 }) + text(labels, { x: far - 2, y }, 'start', 'label');
}

/** The head is no `<marker>`, whose id would clash with that of another picture in the same page. */
function arrow(path: string, behind: Point, tip: Point): string {
  const degrees = round((Math.atan2(tip.y - behind.y, tip.x - behind.x) * 180) / Math.PI);
  const head = `<path class="head" d="M0 0L-7 3.5V-3.5z" transform="translate(${spell(tip.x, tip.y)}) rotate(${degrees})"/>`;
  return `<path class="edge" d="${path}" fill="none" stroke="currentColor"/>${head}`;
}

/** The inner points pull the curve toward them. */
function curveThrough(points: readonly Point[]): string {
  const bends = points.slice(1, -1).map(({ x, y }, before) => {
    const next = points[before + 2];
    return `Q${spell(x, y)} ${spell((x + next.x) / 2, (y + next.y) / 2)}`;
  });
  const [first, last] = [points[0], points[points.length - 1]];
  return `M${spell(first.x, first.y)}${bends.join('')}L${spell(last.x, last.y)}`;
}

function text(lines: readonly string[], { x, y }: Point, anchor: string, firstClass: string): string {
  const drawn = lines.map((line, row) => {
    const baseline = y + (row - (lines.length - 1) / 2) * LINE_HEIGHT + 4;
    const place = `x="${round(x)}" y="${round(baseline)}" text-anchor="${anchor}"`;
    return `<text${row === 0 ? ` class="${firstClass}"` : ''} ${place}>${escaped(line)}</text>`;
  });
  return drawn.join('');
}

function spell(x: number, y: number): string {
  return `${round(x)} ${round(y)}`;
}

function round(length: number): number {
  return Math.round(length * 10) / 10;
}

/** XML has no way to write most control characters. */
function escaped(raw: string): string {
  return raw.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
