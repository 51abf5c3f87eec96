/** Files that last for one test, and a short way to write traces and waves. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { diffFiles, type DiffOptions, type DiffReport } from '../../compiler/trace/diff/index.js';
import type { Variable } from '../../compiler/trace/format.js';
import { traceHeader } from '../../compiler/trace/writer.js';

/** Writes the files into a new folder, and gives the path of any name in it. */
export function scratch(files: Readonly<Record<string, string>> = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-trace-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return (name = '') => path.join(folder, name);
}

/** `accesses` is like `m[2]=f n?7 done`: a write, a read and the end of a call. Values are hexadecimal. */
export function trace(variables: readonly Partial<Variable>[], accesses: string): string {
  const declared = variables.map((variable) => ({ name: 'm', width: 8, ...variable }));
  const lines = (accesses.match(/\S+/g) ?? []).map((access) => {
    const [, name, index = '0', kind, value] = /^(\w+)(?:\[(\w+)\])?([=?])(\w+)$/.exec(access) ?? [];
    const number = declared.findIndex((variable) => variable.name === name);
    return name ? `${kind === '=' ? 'w' : 'r'} ${number} ${index} ${value}\n` : `${access}\n`;
  });
  return `${traceHeader(declared)}${lines.join('')}end\n`;
}

/** `signals` gives each name its width. Each moment gives some of them binary values, in the order written. */
export function waves(signals: Readonly<Record<string, number>>, moments: readonly string[]): string {
  const declarations = Object.entries(signals).map(([name, width]) => `$var reg ${width} ${name} ${name} $end\n`);
  const changes = moments.map((moment, time) => `#${time}\n${moment.replace(/(\w+)=(\w+) ?/g, 'b$2 $1\n')}`);
  return `$scope module tb $end\n${declarations.join('')}$upscope $end\n$enddefinitions $end\n${changes.join('')}`;
}

export function compare(a: string, b: string, options: DiffOptions = {}, pairs?: readonly object[]): DiffReport {
  const file = scratch({ a, b, 'mapping.json': JSON.stringify({ version: 1, variables: pairs }, null, 1) });
  return diffFiles([file('a'), file('b')], { ...options, mapping: pairs && file('mapping.json') });
}

/** The verdict, or the two accesses of the first difference. */
export function outcomeOf({ verdict, firstDifference }: DiffReport): string {
  if (verdict !== 'different') return verdict;
  const sides = [firstDifference.a, firstDifference.b];
  return sides
    .map((side) => (side ? `${side.target}${side.kind === 'write' ? '=' : '?'}${side.value}` : '-'))
    .join(' ');
}
