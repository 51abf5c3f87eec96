/**
 * Retells a path of cells and nets in terms of the C. Synthesis keeps two clues: the Verilog name of a net that
 * survives, and the Verilog line of an operator. Either leads to a line of the Verilog, whose comment cites the C.
 * Logic that has neither is counted with the step before it.
 */
import type { Arrival } from './measurement.js';

export interface PathStep {
  /** The Verilog signal, which carries the C variable's name where there is one. */
  readonly signal: string;
  /** `file:line` in the C. */
  readonly source?: string;
  /** When the path reaches it, in nanoseconds after the clock edge. */
  readonly arrivalNs: number;
}

type Origin = Omit<PathStep, 'arrivalNs'>;

interface ModuleIndex {
  /** The C place of each signal that the module declares. */
  readonly signals: Map<string, string | undefined>;
  /** The module of each instance. */
  readonly instances: Map<string, string>;
}

const CITATION = /\/\/.*?([^\s,(]+\.\w+:\d+)/;
const DECLARED = /^\s*(?:\(\*.*\*\)\s*)?(?:(?:input|output|wire|reg|signed)\b\s*)+(?:\[[^\]]*\]\s*)?([\w$]+)/;
const ASSIGNED = /(?:^\s*(?:assign\s+)?|[):]\s+)([A-Za-z_][\w$]*)(?:\[[^=]*\])?\s*<?=(?!=)/;

export function describePath(arrivals: readonly Arrival[], verilog: string, top: string): PathStep[] {
  const lines = verilog.split('\n');
  const modules = indexModules(lines);
  const steps: PathStep[] = [];
  for (const { time, names, lines: numbers } of arrivals) {
    const origins = [
      ...names.map((name) => originOfNet(name, modules, top)),
      ...numbers.map((number) => originOfLine(lines[number - 1] ?? '')),
    ].filter((origin) => origin !== undefined);
    const origin = origins.find(({ source }) => source !== undefined) ?? origins.at(0);
    if (origin && origin.signal !== steps.at(-1)?.signal) steps.push({ ...origin, arrivalNs: Number(time.toFixed(2)) });
  }
  return steps;
}

function originOfLine(line: string): Origin | undefined {
  const signal = (DECLARED.exec(line) ?? ASSIGNED.exec(line))?.[1];
  return signal === undefined ? undefined : { signal, source: CITATION.exec(line)?.[1] };
}

/** Follows `instance.signal` down from the top. A signal that cites no C has its instance's name and place. */
function originOfNet(name: string, modules: ReadonlyMap<string, ModuleIndex>, top: string): Origin | undefined {
  const parts = name.replace(/\[\d+\]$/, '').split('.');
  let module = modules.get(top);
  let source: string | undefined;
  for (const [depth, part] of parts.entries()) {
    if (!module?.signals.has(part)) return undefined;
    const own = module.signals.get(part);
    source = own ?? source;
    const inner = module.instances.get(part);
    if (inner === undefined) return { signal: own || depth === 0 ? part : `${parts[depth - 1]}.${part}`, source };
    module = modules.get(inner);
  }
  return undefined;
}

function indexModules(lines: readonly string[]): Map<string, ModuleIndex> {
  const modules = new Map<string, ModuleIndex>();
  for (const line of lines) {
    const name = /^module\s+([\w$]+)/.exec(line)?.[1];
    if (name) modules.set(name, { signals: new Map(), instances: new Map() });
  }

  let current: ModuleIndex | undefined;
  let instantiated: { readonly module: string; readonly source?: string } | undefined;
  for (const [index, line] of lines.entries()) {
    const [, first, second] = /^\s*([\w$]+)\s+([\w$]+|#)/.exec(line) ?? [];
    if (first === 'module') current = modules.get(second);
    else if (modules.has(first)) {
      instantiated = { module: first, source: (CITATION.exec(line) ?? CITATION.exec(lines[index - 1]))?.[1] };
    }
    // An instance's name follows its parameters, which may take several lines.
    const instance = instantiated && /(?:^\s*[\w$]+|\))\s+([\w$]+)\s*\(/.exec(line)?.[1];
    if (instantiated && instance) {
      current?.instances.set(instance, instantiated.module);
      current?.signals.set(instance, instantiated.source);
      instantiated = undefined;
    }
    const origin = originOfLine(line);
    if (origin && current?.signals.get(origin.signal) === undefined) current?.signals.set(origin.signal, origin.source);
  }
  return modules;
}
