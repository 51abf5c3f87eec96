import { beforeAll, expect, test } from 'vitest';
import { analysePointers } from '../../compiler/analysis/points-to.js';
import { extractAccelerator } from '../../compiler/cluster/hwcall.js';
import { mapCluster } from '../../compiler/cluster/address-map.js';
import { partition } from '../../compiler/cluster/partition.js';
import { readC } from '../../compiler/frontend/index.js';
import type { Accelerator, Cluster } from '../../compiler/ir/cluster.js';
import type { Call } from '../../compiler/ir/instruction.js';
import { addressOf } from '../../compiler/ir/operand.js';
import type { Program } from '../../compiler/ir/program.js';
import { mapBlocks } from '../../compiler/ir/traverse.js';
import { checkCluster } from '../../compiler/validate/cluster.js';
import { HWCALL } from './support.js';

const SOURCE = `
  int count, buffer[4], *cursor = buffer;
  ${HWCALL} int first(int *p, int a, int b) { return p[a] - b + count++; }
  ${HWCALL} int second(int *p, int a, int b) { return p[b] + a; }
  int main(void) { return first(cursor, 1, 2) + second(buffer, 0, 3) + count; }`;

let whole: Program;
let cluster: Cluster;

beforeAll(async () => {
  whole = await readC(['a.c'], { top: 'main', sources: new Map([['a.c', SOURCE]]), warn: () => undefined });
  ({ cluster } = partition(whole));
});

function faultIn(planted: Cluster): string | undefined {
  return checkCluster(
    whole,
    planted,
    planted.accelerators.map(({ program }) => analysePointers(program)),
  );
}

function withAccelerator(position: number, change: (old: Accelerator) => Partial<Accelerator>): Cluster {
  const old = cluster.accelerators[position];
  return { ...cluster, accelerators: cluster.accelerators.with(position, { ...old, ...change(old) }) };
}

function withArguments(change: (args: Call['args']) => Call['args']): Cluster {
  return withAccelerator(0, ({ program }) => {
    const functions = program.functions.map((fn) =>
      mapBlocks(fn, (block) => ({
        ...block,
        instructions: block.instructions.map((i) => (i.kind === 'call' ? { ...i, args: change(i.args) } : i)),
      })),
    );
    return { program: { ...program, functions } };
  });
}

function sharingOnly(...objects: string[]): Cluster {
  const sharing = {
    functions: new Set(['first', 'second']),
    objects: new Set(objects),
    indirectCalls: new Set<Call>(),
  };
  return mapCluster(
    whole,
    ['main', 'first', 'second'].map((top) => extractAccelerator(whole, top, sharing)),
    sharing,
  );
}

test('accepts the step', () => {
  expect(faultIn(cluster)).toBeUndefined();
  expect(faultIn(sharingOnly('count', 'buffer', 'cursor'))).toBeUndefined();
});

test.each<[string, () => Cluster, string]>([
  ['swapped arguments', () => withArguments(([f, p, a, b]) => [f, p, b, a]), '@main differs'],
  ['the wrong callee', () => withArguments((args) => args.with(0, addressOf('second.hwcall'))), '@main differs'],
  ['a variable with a copy in each accelerator', () => sharingOnly('buffer', 'cursor'), '@count has two homes'],
  ['a private array whose address is passed', () => sharingOnly('count'), 'the address of @buffer leaves @main'],
  ['a bus address in a private initialiser', () => sharingOnly('count', 'buffer'), '@cursor cannot be relocated'],
  [
    'a private address in an initialiser on the bus',
    () => sharingOnly('count', 'cursor'),
    '@cursor gives away @buffer',
  ],
  [
    'an object that is nowhere',
    () => withAccelerator(0, ({ objects }) => ({ objects: objects.slice(1) })),
    'has no home',
  ],
  [
    'a callee that is nowhere',
    () => ({ ...cluster, accelerators: cluster.accelerators.slice(0, 2) }),
    '@second is nowhere',
  ],
  ['ranges that overlap', () => withAccelerator(2, () => ({ offset: 0 })), 'overlaps another'],
  [
    'objects that overlap',
    () => withAccelerator(0, ({ objects }) => ({ objects: objects.map((o) => ({ ...o, offset: objects[0].offset })) })),
    'touches its neighbour',
  ],
])('rejects %s', (_, plant, fault) => {
  expect(faultIn(plant())).toContain(fault);
});
