/**
 * The user's Wishbone peripherals. A port's role is read from its name, in any of the usual spellings: `wb_adr_i`,
 * `wbs_adr_i`, `i_wb_addr` and `ADR_I` are all the address. Ports without a role become pins of the system.
 */
import path from 'node:path';
import { InputError, type SourceLocation, ToolError } from '../support/diagnostics.js';
import { readTextFile } from '../support/text-file.js';
import { BUILT_IN_DEVICES, BUILT_IN_INTERRUPTS, type Device, peripheralDevice } from './address-map.js';

export interface Port {
  readonly name: string;
  readonly direction: string;
  /** As written, where it has one. */
  readonly range?: readonly [high: string, low: string];
}

export interface Module {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly hasBaseParameter: boolean;
  readonly location?: SourceLocation;
}

export interface Peripheral extends Device {
  readonly module: Module;
  readonly file: string;
  readonly text: string;
}

const TAKEN_NAMES = [
  'ram',
  'cpu',
  'debug',
  'fetch',
  ...BUILT_IN_INTERRUPTS,
  ...BUILT_IN_DEVICES.map(({ name }) => name),
];
const MOST_INTERRUPTS = 32;

/** Each request is `FILE.v` or `NAME=FILE.v`. */
export function readPeripherals(requests: readonly string[]): Peripheral[] {
  const most = MOST_INTERRUPTS - BUILT_IN_INTERRUPTS.length;
  if (requests.length > most) throw new InputError(`a system can have at most ${most} peripherals`);
  const taken = new Set(TAKEN_NAMES);
  return requests.map((request, position) => {
    const [, given, file = request] = /^([A-Za-z_]\w*)=(.+)$/s.exec(request) ?? [];
    const text = readTextFile(file);
    const module = findModule(text, file);
    const name = (given ?? module.name).toLowerCase();
    if (taken.has(name))
      throw new InputError(`the system already has a device '${name}'`, module.location, 'use --peripheral NAME=FILE');
    taken.add(name);
    return { ...peripheralDevice(name, position), module, file, text };
  });
}

export function copyOf({ name }: Peripheral): string {
  return `peripherals/${name}.v`;
}

/** What a simulator or Yosys finds wrong in the copy of a peripheral is bad input, in the user's own file. */
export function blamePeripheral(error: unknown, peripherals: readonly Peripheral[]): never {
  if (!(error instanceof ToolError)) throw error;
  const finding = /^(?:%Error\S* )?(peripherals\/\w+\.v):(\d+):(?:(\d+):)? (?!warning)(?:error: )?(.*)$/im;
  const [, copy, line, column = 1, message] = finding.exec(error.message) ?? [];
  const file = peripherals.find((peripheral) => copyOf(peripheral) === copy)?.file;
  if (file === undefined) throw error;
  throw new InputError(message, { file, line: Number(line), column: Number(column) });
}

/** The one that is named as the file is, or else the first. */
export function findModule(text: string, file: string, wanted = path.parse(file).name): Module {
  const blank = (passage: string): string => passage.replace(/[^\n]/g, ' ');
  const code = text.replace(/"(\\.|[^"\\])*"|\/\/.*|\/\*[^]*?\*\/|\(\*[^)][^]*?\*\)/g, blank);
  const modules = [...code.matchAll(/\bmodule\s+([A-Za-z_]\w*)([^]*?)\bendmodule\b/g)];
  const chosen = modules.find(([, name]) => name === wanted) ?? modules.at(0);
  if (!chosen) throw new InputError(`'${file}' holds no Verilog module`, { file, line: 1, column: 1 });
  const placeOf = (index: number): SourceLocation => {
    const lines = code.slice(0, index).split('\n');
    return { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
  };
  const twin = modules.find((other) => other !== chosen && other[1] === chosen[1]);
  if (twin) throw new InputError(`the module '${twin[1]}' is defined twice`, placeOf(twin.index), 'keep only one');
  const body = chosen[0].replace(/\b(function|task)\b[^]*?\bend\1\b/g, blank);
  const directive = directiveAmongPorts(body);
  if (directive)
    throw new InputError(
      `the ports of '${chosen[1]}' cannot depend on ${directive[0]}`,
      placeOf(chosen.index + directive.index),
      'write them out, or wrap the module in one whose ports are fixed',
    );
  return {
    name: chosen[1],
    ports: portsIn(body),
    hasBaseParameter: /\bparameter\b((?!\blocalparam\b)[^;])*?\bBASE_ADDR\s*=(?!=)/.test(body),
    location: { ...placeOf(chosen.index), column: 1 },
  };
}

/** The text is read without a preprocessor, so a condition or a macro that decides on a port would be misread. */
function directiveAmongPorts(body: string): RegExpExecArray | undefined {
  const header = body.slice(0, body.indexOf(';'));
  const open: RegExpExecArray[] = [];
  for (const match of body.matchAll(/`\w+|\b(?:input|output|inout|BASE_ADDR(?=\s*=[^=]))\b/g)) {
    const [word] = match;
    const inHeader = match.index < header.length;
    if (/^`ifn?def$/.test(word)) {
      if (inHeader) return match;
      open.push(match);
    } else if (/^`(else|elsif|endif)$/.test(word)) {
      if (open.length === 0) return match;
      if (word === '`endif') open.pop();
    } else if (!word.startsWith('`')) {
      if (open.length > 0) return open[0];
    } else if (inHeader && BEFORE_A_PORT.test(header.slice(0, match.index))) {
      return match;
    }
  }
  return undefined;
}

const BEFORE_A_PORT = /(^module\s+\w+\s*\(|\)\s*\(|,|\b(input|output|inout|wire|reg|signed))\s*$/;

const DECLARATION =
  /\b(input|output|inout)\b(?:\s*\b(?:wire|reg|signed)\b)*\s*(?:\[([^\]]*):([^\]:]*)\])?([^;]*?)(?=;|\b(?:input|output|inout)\b)/g;

function portsIn(body: string): Port[] {
  return [...body.matchAll(DECLARATION)].flatMap((match) => {
    const [direction, high, low, list] = [match[1], match.at(2), match.at(3), match[4]];
    const range = high && low ? ([high.trim(), low.trim()] as const) : undefined;
    const names = list.replace(/\{[^]*\}/, '').matchAll(/(?:^|,)\s*([A-Za-z_]\w*)/g);
    return Array.from(names, ([, name]) => ({ name, direction, range }));
  });
}
