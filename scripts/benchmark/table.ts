/** Lays out the benchmark's figures, beside a peer's where there are any, for a terminal or as Markdown. */
import { readFileSync } from 'node:fs';
import type { Figures, Hardware, Result } from './figures.js';

type Comparable = Partial<Pick<Figures, 'cycles'> & Hardware>;

export interface PeerTable {
  readonly version: number;
  readonly peer: string;
  /** How the figures were obtained, and by whom. */
  readonly method: string;
  readonly programs: Readonly<Record<string, Comparable | undefined>>;
}

export function readPeerTable(file: string): PeerTable {
  const table = JSON.parse(readFileSync(file, 'utf8')) as PeerTable;
  if (table.version !== 1 || !table.programs) throw new Error(`${file} is not a table of a peer's figures, version 1`);
  return table;
}

interface Column {
  readonly title: string;
  readonly cell: (result: Result) => string | undefined;
  /** The column's entry in the last row. */
  readonly summary?: (results: readonly Result[]) => string | undefined;
}

function numeric(title: string, digits: number, figure: (result: Result) => number | undefined): Column {
  const format = (value?: number): string | undefined =>
    value?.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return {
    title,
    cell: (result) => format(figure(result)),
    summary: (results) => format(geometricMean(results.map(figure).filter((value) => value !== undefined))),
  };
}

function count(title: string, figure: (result: Result) => number | undefined): Column {
  return { title, cell: (result) => figure(result)?.toString() };
}

function check(title: string, passed: (result: Result) => boolean | undefined): Column {
  return {
    title,
    cell: (result) => (passed(result) === undefined ? undefined : passed(result) ? 'yes' : 'NO'),
    summary: (results) => `${results.filter(passed).length}/${results.length}`,
  };
}

/** Undefined where it has no meaning: for no values, or with a zero among them. */
function geometricMean(values: readonly number[]): number | undefined {
  if (values.length === 0 || !values.every((value) => value > 0)) return undefined;
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

function shareProved(results: readonly Result[]): string | undefined {
  const total = results.reduce((sum, result) => sum + (result.optionalSteps ?? 0), 0);
  const proved = results.reduce((sum, result) => sum + (result.optionalStepsProved ?? 0), 0);
  return total === 0 ? undefined : `${proved}/${total} ${Math.floor((100 * proved) / total)}%`;
}

const OWN_COLUMNS: readonly Column[] = [
  numeric('Cycles', 0, (result) => result.cycles),
  check('As C', (result) => result.matches),
  check('As gcc', (result) => result.matchesGcc),
  check('Proved', (result) => result.proved),
  { title: 'Optional steps', cell: (result) => shareProved([result]), summary: shareProved },
  numeric('Total s', 2, (result) => result.seconds),
  numeric('Proof s', 2, (result) => result.proofSeconds),
  numeric('Peak MB', 0, (result) => result.peakMegabytes),
  numeric('LUT', 0, (result) => result.lut),
  numeric('FF', 0, (result) => result.ff),
  count('DSP', (result) => result.dsp),
  count('BRAM18', (result) => result.bram18),
  numeric('Path ns', 2, (result) => result.pathNs),
  count('Lint', (result) => result.lintWarnings),
  count('Latches', (result) => result.latches),
];

function peerColumns({ peer, programs }: PeerTable): Column[] {
  const ratio = (title: string, figure: (figures: Comparable) => number | undefined): Column =>
    numeric(`${title} ÷ ${peer}`, 2, (result) => {
      const [ours, theirs] = [figure(result), figure(programs[result.name] ?? {})];
      return ours !== undefined && theirs ? ours / theirs : undefined;
    });
  return [
    numeric(`${peer} cycles`, 0, (result) => programs[result.name]?.cycles),
    ratio('Cycles', ({ cycles }) => cycles),
    ratio('Run time', ({ cycles, pathNs }) => cycles && pathNs && cycles * pathNs),
    ratio('LUT', ({ lut }) => lut),
  ];
}

export function formatTable(results: readonly Result[], peer: PeerTable | undefined, markdown: boolean): string {
  const columns = [...OWN_COLUMNS, ...(peer ? peerColumns(peer) : [])].filter(({ cell }) =>
    results.some((result) => cell(result) !== undefined),
  );
  const rows = [
    ['Program', ...columns.map(({ title }) => title)],
    ...results.map((result) => [result.name, ...columns.map(({ cell }) => cell(result) ?? '-')]),
    ['Geometric mean, or all', ...columns.map(({ summary }) => summary?.(results) ?? '')],
  ];
  const lines = markdown ? markdownLines(rows) : alignedLines(rows);
  const failures = results.filter(({ error }) => error).map(({ name, error }) => `- ${name}: ${error}`);
  if (failures.length > 0) lines.push('', 'Failed; a mean covers only the figures above it:', ...failures);
  if (peer) lines.push('', `${peer.peer}: ${peer.method}`);
  return lines.join('\n');
}

function markdownLines([titles, ...rows]: readonly string[][]): string[] {
  const rule = titles.map((_, index) => (index === 0 ? '---' : '---:'));
  return [titles, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
}

function alignedLines(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, index) => rows.reduce((widest, row) => Math.max(widest, row[index].length), 0));
  return rows.map((row) =>
    row.map((cell, index) => (index === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[index]))).join('  '),
  );
}
