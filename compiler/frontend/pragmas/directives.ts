/** The meaning of each `#pragma HLS`, as an entry in the program's `Pragmas`. */
import { ALLOCATED_OPERATORS, type Pragmas, type SourceLoop, type Subject } from '../../support/directives.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { BadPragma, type Settings } from './settings.js';

/** Where a pragma stands. */
export interface Site {
  readonly pragmas: Pragmas;
  readonly location: SourceLocation;
  readonly function: string;
  readonly loop?: SourceLoop;
  /** What the name in `variable=` or `port=` stands for. */
  readonly subject: (name: string) => Subject;
}

type Reader = (settings: Settings, site: Site) => void;

export const DIRECTIVES: ReadonlyMap<string, Reader> = new Map([
  ['pipeline', pipeline],
  ['unroll', unroll],
  ['loop_tripcount', tripCount],
  ['dependence', dependence],
  ['inline', inline],
  ['allocation', allocation],
  ['array_partition', partition],
  ['interface', ramInterface],
]);

function loopAt({ loop }: Site, reason = 'it is not inside a loop'): SourceLoop {
  if (!loop) throw new BadPragma(reason, "put it inside the loop's body");
  return loop;
}

function pipeline(settings: Settings, site: Site): void {
  const interval = settings.flag('off') ? 'off' : (settings.number('ii', 1) ?? 1);
  if (interval === 'off' && !site.loop) return;
  const loop = loopAt(site, 'only loops are pipelined, and the calls of a function never overlap');
  loop.pipeline = { interval, location: site.location };
}

function unroll(settings: Settings, site: Site): void {
  // A test between the copies is left out wherever that is proved right, and nowhere else.
  settings.flag('skip_exit_check');
  const factor = settings.flag('off') ? 1 : (settings.number('factor', 1) ?? Infinity);
  loopAt(site).unroll = { factor, location: site.location };
}

function tripCount(settings: Settings, site: Site): void {
  const [min, max, avg] = ['min', 'max', 'avg'].map((key) => settings.number(key, 0));
  if ((min ?? max ?? avg) === undefined) throw new BadPragma('it needs min=, max= or avg=');
  if ((min ?? 0) > (max ?? Infinity)) throw new BadPragma('min is more than max');
  loopAt(site).trips = { min, max, avg };
}

function dependence(settings: Settings, site: Site): void {
  const subject = site.subject(settings.required('variable'));
  settings.choice('class', ['array', 'pointer']);
  const direction = settings.choice('direction', ['raw', 'war', 'waw']);
  const isDependent = settings.choice('dependent', ['true', 'false']) === 'true';
  const given = settings.number('distance', 1);
  if (settings.choice('type', ['inter', 'intra']) === 'intra')
    throw new BadPragma('within one iteration, accesses keep their order unless their subscripts are known to differ');
  const distance = given ?? (isDependent ? 1 : Infinity);
  if (distance > 1) loopAt(site).claims.push({ subject, distance, direction, location: site.location });
}

function inline(settings: Settings, site: Site): void {
  site.pragmas.inlining.set(site.function, { wanted: !settings.flag('off'), location: site.location });
}

function allocation(settings: Settings, { pragmas, function: scope, location }: Site): void {
  const kind = settings.choice('type', ['function', 'operation']) ?? 'function';
  const names = settings.required('instances').split(',');
  const limit = settings.number('limit', 1);
  if (limit === undefined) throw new BadPragma('it needs limit=');
  for (const given of names) {
    const name = kind === 'operation' ? given.toLowerCase() : given;
    if (kind === 'operation' && !ALLOCATED_OPERATORS.has(name))
      throw new BadPragma(`'${name}' is not shared`, `these are: ${[...ALLOCATED_OPERATORS.keys()].join(', ')}`);
    pragmas.allocations.push({ kind, scope, name, limit, location });
  }
}

function partition(settings: Settings, site: Site): void {
  const subject = site.subject(settings.required('variable'));
  const kind = settings.choice('type', ['complete', 'cyclic', 'block']) ?? 'complete';
  const factor = settings.number('factor', 1);
  const dimension = settings.number('dim', 0) ?? 1;
  const banks = kind === 'complete' ? Infinity : factor;
  if (banks === undefined) throw new BadPragma(`a ${kind} partition needs factor=`);
  if (!settings.flag('off')) site.pragmas.partitions.push({ subject, kind, banks, dimension, location: site.location });
}

function ramInterface(settings: Settings, site: Site): void {
  if (!settings.choice('mode', ['bram', 'ap_memory'])) throw new BadPragma('only bram and ap_memory are supported');
  const subject = site.subject(settings.required('port'));
  if ('object' in subject)
    throw new BadPragma(`'${subject.name}' is not a parameter`, 'give a global ports with --export');
  site.pragmas.interfaces.push({ function: subject.function, position: subject.position, location: site.location });
}
