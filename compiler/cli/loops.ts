/** A line for each loop of the hardware, and advice on the slowest. */
import type { LoopRecord, Report } from '../driver/report.js';
import type { Profile } from '../sim/profile.js';
import { groupBy } from '../support/collections.js';
import { describeTrips } from '../support/trips.js';

const MOST_ADVISED = 3;
const MOST_LINES_CITED = 6;
const MOST_LINES_PROFILED = 8;
/** For ranking a loop whose trips or interval are not known. */
const USUAL = { trips: 16, interval: 4 };

export function describeLoops({ loops }: Report): string[] {
  const lost = ({ trips = USUAL.trips, initiationInterval = USUAL.interval }: LoopRecord): number =>
    trips * (initiationInterval - 1);
  // Inlining makes several loops of one in the C, and they need the advice once.
  const copies = groupBy(
    loops.filter(({ advice }) => advice).sort((a, b) => lost(b) - lost(a)),
    placeOf,
  );
  const advised = new Set([...copies.values()].slice(0, MOST_ADVISED).map(([worst]) => worst));
  return loops.flatMap((loop) => {
    const { initiationInterval, depth, limit, advice } = loop;
    const timing = initiationInterval === undefined ? 'not pipelined' : `II ${initiationInterval}, depth ${depth}`;
    const facts = [describeTrips(loop), timing].filter(Boolean).join(', ');
    const line = `Loop ${placeOf(loop)}: ${facts}${limit ? ` (limit: ${limit})` : ''}`;
    return advised.has(loop) ? [line, `  ${citeCauses(loop)}${advice}`] : line;
  });
}

function placeOf({ location, function: name }: LoopRecord): string {
  return location ? `at ${location.file}:${location.line}` : `in ${name}`;
}

function citeCauses({ causes = [], location }: LoopRecord): string {
  if (causes.length === 0) return '';
  const cited = causes.map(({ file, line }) => (file === location?.file ? line : `${file}:${line}`));
  const more = cited.length > MOST_LINES_CITED ? ' and more' : '';
  return `See line${cited.length > 1 ? 's' : ''} ${cited.slice(0, MOST_LINES_CITED).join(', ')}${more}. `;
}

export function describeProfile({ cycles: total, lines }: Profile): string[] {
  const width = total.toLocaleString('en-US').length;
  const dearest = lines.slice(0, MOST_LINES_PROFILED).map(({ file, line, cycles }) => {
    const share = `${((100 * cycles) / total).toFixed(1)}%`.padStart(6);
    return `  ${cycles.toLocaleString('en-US').padStart(width)} ${share}  ${file}:${line}`;
  });
  return ['The lines with the most cycles:', ...dearest];
}
