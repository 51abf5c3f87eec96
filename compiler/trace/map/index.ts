/** `hwcc map`: which signal carries which variable of the C, as a report and as a save file for GTKWave. */
import path from 'node:path';
import { suggestName } from '../../frontend/suggest.js';
import { elementSize } from '../../ir/data-type.js';
import { groupBy } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { answersTo, notationOf, someOf } from '../variables.js';
import type { Signal } from '../vcd-header.js';
import type { CVariable, TracedVariable } from './c-values.js';
import type { ExactMap } from './exact.js';
import { type Row, saveFile } from './gtkwave.js';
import type { Scores } from './heuristics.js';
import { rank } from './rank.js';
import type { Waveform } from './signal-values.js';
import { Timing } from './timing.js';

export interface Candidate {
  readonly signal: string;
  /** From 0 to 1. */
  readonly fit: number;
  /** Highest and lowest, counted from 0; absent where it is all of them. */
  readonly signalBits?: readonly [number, number];
  readonly variableBits?: readonly [number, number];
  readonly scores?: Scores;
  /** In an exact map, where the signal is not simply the variable's register. */
  readonly role?: string;
}

export interface MapReport {
  readonly variables: readonly {
    readonly name: string;
    readonly function?: string;
    readonly location?: SourceLocation;
    readonly candidates: readonly Candidate[];
  }[];
  /** Only in an exact map. */
  readonly states?: ExactMap['states'];
}

export interface SignalMap {
  readonly report: MapReport;
  readonly saveFile: string;
}

export interface MapChoices {
  readonly vcd?: string;
  /** The variables to map; all by default. */
  readonly only?: readonly string[];
  /** How many to list for each variable. */
  readonly candidates?: number;
}

const DEFAULT_CANDIDATES = 5;
/** Below this, a candidate is no more than a guess. */
export const LEAST_LIKELY_FIT = 0.5;

export function guessMap(
  variables: readonly TracedVariable[],
  waveforms: readonly Waveform[],
  choices: MapChoices,
): SignalMap {
  const { candidates = DEFAULT_CANDIDATES, only, vcd } = choices;
  const rounded = (number: number): number => Math.round(1000 * number) / 1000;
  // One value proves nothing of an element among a thousand.
  const isWorthRanking = ({ isMinor, halves }: TracedVariable): boolean =>
    !isMinor || only !== undefined || halves[0].length > 3;
  // Those that were not asked for help to align the runs, so that asking for fewer changes no answer.
  const timing = new Timing(
    variables.map(({ halves }) => halves[0].timed),
    waveforms,
  );
  const wanted = chosen(variables, only, (variable) => variable).filter(isWorthRanking);
  const ranked = [...rank(wanted, waveforms, timing)].filter(
    ([{ isMinor }, matches]) => !isMinor || only !== undefined || (matches.at(0)?.fit ?? 0) >= LEAST_LIKELY_FIT,
  );
  const report = {
    variables: ranked.map(([variable, matches]) => ({
      ...described(variable),
      candidates: matches.slice(0, candidates).map(({ signal, fit, signalBits, variableBits, scores }) => ({
        signal: signal.name,
        fit: rounded(fit),
        signalBits,
        variableBits,
        scores: scores && {
          symmetricDifference: rounded(scores.symmetricDifference),
          intersection: rounded(scores.intersection),
          count: rounded(scores.count),
          sequence: rounded(scores.sequence),
        },
      })),
    })),
  };
  const rows = ranked.flatMap(([variable, [best]]) =>
    best?.fit >= LEAST_LIKELY_FIT ? rowOf(variable, best.signal, best.variableBits !== undefined) : [],
  );
  return {
    report,
    saveFile: saveFile(
      groupBy(rows, ({ heading }) => heading),
      vcd,
    ),
  };
}

/** `scope` is what the waves put before the design's own names. */
export function showExactMap(map: ExactMap, scope: string, { only, vcd }: MapChoices): SignalMap {
  const variables = chosen(map.variables, only, ({ variable }) => variable);
  const states = map.states.map((state) => ({ ...state, signal: scope + state.signal }));
  const isNarrowed = ({ type }: CVariable, width: number): boolean => width < 8 * elementSize(type);
  const report = {
    variables: variables.map(({ variable, places }) => ({
      ...described(variable),
      candidates: places.map(({ signal, width, role }) => ({
        signal: scope + signal,
        fit: 1,
        variableBits:
          variable.type.kind !== 'array' && isNarrowed(variable, width) ? ([width - 1, 0] as const) : undefined,
        role,
      })),
    })),
    states,
  };
  const stateRows = states.map(({ function: owner, name, signal, location }) => ({
    heading: `States of ${owner}`,
    label: location ? `${path.basename(location.file)}:${location.line} ${name}` : name,
    signal,
    notation: undefined,
  }));
  const variableRows = variables.flatMap(({ variable, places }) =>
    places.map(({ signal, width, role }) => {
      const range = width > 1 ? ([width - 1, 0] as const) : undefined;
      const row = rowOf(
        variable,
        { name: scope + signal, range },
        isNarrowed(variable, width) || role?.startsWith('index') === true,
      );
      return role ? { ...row, label: `${row.label} (${role})` } : row;
    }),
  );
  return {
    report,
    saveFile: saveFile(
      groupBy([...stateRows, ...variableRows], ({ heading }) => heading),
      vcd,
    ),
  };
}

function described({ name, function: owner, location }: CVariable): Omit<MapReport['variables'][number], 'candidates'> {
  return {
    name,
    function: owner,
    location: location && { file: location.file, line: location.line, column: location.column },
  };
}

/** An object's name also chooses all that is within it. */
function chosen<T>(items: readonly T[], only: readonly string[] | undefined, variableOf: (item: T) => CVariable): T[] {
  if (!only) return [...items];
  const isMeant = (item: T, wish: string): boolean => {
    const { name, function: owner } = variableOf(item);
    const wholes = [name, ...Array.from(name.matchAll(/[.[]/g), ({ index }) => name.slice(0, index))];
    return wholes.some(
      (whole) => answersTo(whole, wish) || (owner !== undefined && answersTo(`${owner}.${whole}`, wish)),
    );
  };
  const unknown = only.find((wish) => !items.some((item) => isMeant(item, wish)));
  if (unknown === undefined) return items.filter((item) => only.some((wish) => isMeant(item, wish)));
  const names = [...new Set(items.map((item) => variableOf(item).name.replace(/\[.*/, '')))];
  throw new InputError(
    `there is no variable '${unknown}' to map`,
    undefined,
    suggestName(unknown, names) ?? `there are: ${someOf(names)}`,
  );
}

/** Where the signal lacks some bits, its top one is no sign. */
function rowOf(
  variable: CVariable,
  { name, range }: Pick<Signal, 'name' | 'range'>,
  lacksBits: boolean,
): Row & { heading: string } {
  return {
    heading: variable.function === undefined ? 'Globals' : `Variables of ${variable.function}`,
    label: variable.name,
    signal: range ? `${name}[${range.join(':')}]` : name,
    notation: lacksBits ? undefined : notationOf(variable.type),
  };
}
