/** What a reordering is worth shows only once the loops are unrolled and flattened, so that is done on trial. */
import { areaOf } from '../../analysis/costs.js';
import { type Change, cyclesIn, frequencyOf } from '../../analysis/forecast.js';
import { livenessOf } from '../../analysis/liveness.js';
import type { Setting } from '../../analysis/timing.js';
import type { Region } from '../../fsmd/hints.js';
import { TRUE, type Value } from '../../ir/operand.js';
import type { Block, SsaFunction } from '../../ir/program.js';
import { blockNamed, instructionsOf, valuesOf, withoutUnreachableBlocks } from '../../ir/traverse.js';
import type { FunctionPass } from '../pass.js';

export function changeAfter(
  passes: readonly FunctionPass[],
  setting: Setting,
  fresh: SsaFunction,
  region: Region,
): Change {
  const [before, after] = [setting.fn, fresh].map((whole) => {
    let { program } = setting;
    let fn = excerptOf(whole, region);
    const settled = new Map<FunctionPass, SsaFunction>();
    for (const pass of passes) {
      if (settled.get(pass) === fn) continue;
      const result = pass.run(fn, program, setting.goals);
      if (result.newObjects?.length) program = { ...program, objects: [...program.objects, ...result.newObjects] };
      settled.set(pass, (fn = result.fn));
    }
    return { cycles: cyclesIn({ ...setting, fn, program }, fn.blocks), area: areaOf(fn, program) };
  });
  const runs = frequencyOf(setting.fn, blockNamed(setting.fn, region.entry));
  return { cyclesSaved: runs * (before.cycles - after.cycles), areaAdded: after.area - before.area };
}

/** The region as a function. What it leaves for later is printed, and so stays alive. */
function excerptOf(fn: SsaFunction, { entry, exit }: Region): SsaFunction {
  const liveAt = (block: string): Value[] => valuesOf(fn).filter(({ name }) => livenessOf(fn).liveIn(block).has(name));
  const last = blockNamed(fn, exit);
  const end: Block = {
    ...last,
    instructions: [{ kind: 'print', format: [], args: [...last.parameters, ...liveAt(exit)], predicate: TRUE }],
    terminator: { kind: 'return' },
  };
  const others = fn.blocks.filter(({ name }) => name !== entry && name !== exit);
  const excerpt = withoutUnreachableBlocks({
    ...fn,
    parameters: liveAt(entry),
    resultWidth: 0,
    blocks: [blockNamed(fn, entry), ...others, end],
  });
  const inside = new Set(instructionsOf(excerpt));
  const shared = instructionsOf(fn).flatMap((access) =>
    'object' in access && !inside.has(access) ? access.object : [],
  );
  return { ...excerpt, locals: fn.locals.filter((name) => !shared.includes(name)) };
}
