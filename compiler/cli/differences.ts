/** The comparison of two traces, for `diff` and for a `sim` that finds a mismatch. */
import { formatLocation } from '../support/diagnostics.js';
import { printable, renderDiagnostic } from '../support/render-diagnostic.js';
import type { DiffReport } from '../trace/diff/index.js';
import type { ShownAccess } from '../trace/diff/show.js';
import { someOf } from '../trace/variables.js';
import { alignColumns, paint, plural, usesColour } from './terminal.js';

const MOST_ROWS = 40;

/** `names` are what the two sides are called. */
export function describeDifferences(report: DiffReport, names: readonly string[]): string[] {
  const { verdict, variables, onlyInA, onlyInB, firstDifference } = report;
  const unjudged = variables.filter(({ comparedBy }) => comparedBy === 'nothing').map(({ name }) => name);
  const notes = [
    ...[onlyInA, onlyInB].flatMap((only, side) => (only.length > 0 ? `Only in ${names[side]}: ${someOf(only)}` : [])),
    ...(unjudged.length > 0 ? [`Shown, but not comparable with the C: ${someOf(unjudged)}`] : []),
  ];
  const lines = [...describeCounts(report, names), ...notes].map(printable);
  if (firstDifference) return [...lines, '', ...describeFirst(firstDifference, names, verdict === 'unknown')];
  if (verdict === 'unknown')
    return [...lines, `${paint('yellow', 'Nothing was compared')}: these variables have no comparable access`];
  const pairs = variables
    .flatMap(({ reads, writes }) => [reads, writes])
    .reduce((sum, { matched, swapped }) => sum + matched + swapped, 0);
  return [...lines, `${paint('green', 'No difference')} in ${plural(pairs, 'pair')} of accesses`];
}

function describeCounts({ variables }: DiffReport, [a, b]: readonly string[]): string[] {
  const all = variables.flatMap(({ name, reads, writes }) =>
    Object.entries({ reads, writes }).flatMap(([kind, counts]) =>
      counts.a + counts.b > 0 ? { name, kind, counts } : [],
    ),
  );
  const wrong = all.filter(({ counts }) => counts.unmatched > 0);
  const shown = all.length <= MOST_ROWS ? all : [...new Set([...wrong, ...all])].slice(0, MOST_ROWS);
  const rows = shown.map(({ name, kind, counts: { a, b, matched, swapped, unmatched, excused } }, at) => [
    shown[at - 1]?.name === name ? '' : name,
    kind,
    ...[a, b, matched, swapped, unmatched, excused].map((count) => count.toLocaleString('en-US')),
  ]);
  return [
    `A is ${a}, and B is ${b}`,
    ...alignColumns([['', '', 'A', 'B', 'matched', 'swapped', 'unmatched', 'excused'], ...rows], 2),
    ...(all.length > shown.length
      ? [`and ${plural(all.length - shown.length, 'more row')}; --json gives them all`]
      : []),
  ];
}

function describeFirst(
  { a, b, location, before }: NonNullable<DiffReport['firstDifference']>,
  names: readonly string[],
  isDoubtful: boolean,
): string[] {
  const [inA, inB] = [a, b].map(
    (access, side) => access && `${names[side]} ${describeAccess(access)}${describeMoment(access)}`,
  );
  const message = inA && inB ? `${inB}, but ${inA}` : `${inA ?? inB}, and ${names[a ? 1 : 0]} does not`;
  const advice = isDoubtful
    ? 'the runs drift too far apart to tell whether its partner comes later; compare fewer variables, with --only'
    : undefined;
  const colour = usesColour(process.stdout);
  const lines = [
    renderDiagnostic(
      { severity: isDoubtful ? 'warning' : 'error', message: `first difference: ${message}`, location, advice },
      { colour },
    ),
  ];
  [before.a, before.b].forEach((accesses, side) => {
    if (accesses.length === 0) return;
    const own = [a, b][side];
    const rows = [...accesses, ...(own ? [own] : [])].map((access) => [
      access === own ? '>' : ' ',
      describeAccess(access),
      describeMoment(access).trim(),
      access.location ? formatLocation(access.location) : '',
    ]);
    lines.push(...[`Leading up to it in ${names[side]}:`, ...alignColumns(rows, 4)].map(printable));
  });
  return lines;
}

function describeAccess({ kind, target, value }: ShownAccess): string {
  if (target === 'return') return `returns ${value}`;
  return kind === 'write' ? `writes ${value} to ${target}` : `reads ${value} from ${target}`;
}

function describeMoment({ call, cycle, time }: ShownAccess): string {
  if (time !== undefined) return ` at time ${time}`;
  const moment = [
    ...(cycle === undefined ? [] : [`cycle ${cycle.toLocaleString('en-US')}`]),
    ...(call ? [`call ${call + 1}`] : []),
  ];
  return moment.length > 0 ? ` in ${moment.join(' of ')}` : '';
}
