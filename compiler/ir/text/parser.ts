/**
 * Reads a dump, as `printProgram` writes it or as docs/ir.md lets one shorten it by hand. Declarations are read
 * before bodies, and labels before instructions, so that anything may be used above the line that defines it.
 */
import { writeBytes } from '../../support/bits.js';
import { byName } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { MAX_OBJECT_BYTES } from '../../support/limits.js';
import { type DataType, elementSize, sizeOf } from '../data-type.js';
import { type Instruction, resultOf } from '../instruction.js';
import type { MemoryObject } from '../memory-object.js';
import { value, type Value } from '../operand.js';
import type { Block, External, FunctionAttribute, Program, SsaFunction, Terminator } from '../program.js';
import { callWidthsOf, VerificationError, verifyProgram } from '../verifier.js';
import { bitsOf, type Definition, InstructionParser, type Scope } from './parse-instruction.js';
import { FORMAT_NAME, FORMAT_VERSION, type Line, readLines } from './tokens.js';
import { parseSignature, parseSizedType, parseType, typeOfWidth } from './types.js';

type Header = Omit<SsaFunction, 'blocks'>;

/** Where in the dump each part of the program stands, for the verifier's complaints. */
type Places = Map<object, SourceLocation>;

export function parseProgram(text: string, file: string): Program {
  const lines = readLines(text, file);
  const start = { file, line: 1, column: 1 };
  parseVersion(lines.at(0), start);
  const places: Places = new Map();
  const objects: MemoryObject[] = [];
  const externals: External[] = [];
  const definitions: { header: Header; line: Line; body: Line[] }[] = [];
  let top: { name: string; place: SourceLocation } | undefined;
  for (let position = 1; position < lines.length; position++) {
    const line = lines[position];
    const keyword = line.acceptOneOf(['top', 'extern', 'function', 'global', 'static', 'automatic']);
    if (keyword === undefined) return line.expected('a function, an object or an external');
    if (keyword === 'top') top = { place: line.place, name: line.name('symbol') };
    else if (keyword === 'extern') externals.push(placed(parseExternal(line), line, places));
    else if (keyword !== 'function') objects.push(placed(parseObject(line, keyword), line, places));
    else {
      const header = parseHeader(line);
      const first = position + 1;
      do if (++position === lines.length) throw new InputError("this function's '}' is missing", line.start);
      while (!lines[position].accept('}'));
      lines[position].finish();
      definitions.push({ header, line, body: lines.slice(first, position) });
    }
    line.finish();
  }
  const headers = definitions.map(({ header }) => header);
  const declared = { objects: byName(objects), callees: callWidthsOf(headers, externals) };
  const functions = definitions.map(({ header, line, body }) =>
    placed({ ...header, blocks: parseBody(body, header, declared, places) }, line, places),
  );
  const defaultTop = functions.find(({ name }) => name === 'main') ?? functions.at(-1);
  const program = { top: top?.name ?? defaultTop?.name ?? 'main', functions, objects, externals };
  try {
    verifyProgram(program);
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    throw new InputError(error.fault, places.get(error.subject) ?? top?.place ?? start);
  }
  return program;
}

function placed<T extends object>(node: T, line: Line, places: Places): T {
  places.set(node, line.start);
  return node;
}

function parseVersion(line: Line | undefined, start: SourceLocation): void {
  if (!line?.accept(FORMAT_NAME))
    throw new InputError('this is not an IR dump', start, `a dump starts with '${FORMAT_NAME} ${FORMAT_VERSION}'`);
  const version = line.count();
  if (version !== FORMAT_VERSION)
    throw new InputError(`the dump has version ${version}, and this hwcc reads version ${FORMAT_VERSION}`, line.start);
  line.finish();
}

function parseAttributes(line: Line): FunctionAttribute[] {
  const attributes = new Set<FunctionAttribute>();
  for (;;) {
    const attribute = line.acceptOneOf(['always_inline', 'noinline', 'hwcall']);
    if (!attribute) return [...attributes];
    attributes.add(attribute);
  }
}

function parseExternal(line: Line): External {
  if (line.accept('function')) {
    const [name, signature] = [line.name('symbol'), parseSignature(line)];
    return { kind: 'function', name, signature, attributes: parseAttributes(line), ...line.location() };
  }
  const name = line.name('symbol');
  const type = line.accept(':') ? parseType(line) : typeOfWidth(32);
  return { kind: 'object', name, type, defaultAddress: line.accept('at') ? line.count() : 0, ...line.location() };
}

function parseObject(line: Line, storage: MemoryObject['storage']): MemoryObject {
  const readOnly = line.accept('const');
  const open = line.accept('open') && { open: true as const };
  const parameter = open && line.accept('parameter') && { parameter: line.count() };
  const name = line.name('symbol');
  const givenType = line.accept(':') ? parseType(line) : undefined;
  const size = line.accept('size') ? line.count() : sizeOf(givenType ?? typeOfWidth(32));
  if (size > MAX_OBJECT_BYTES)
    throw new InputError(`@${name} takes more than the 64 MiB that an object may`, line.start);
  const aligned = line.accept('align') && { alignment: line.count() };
  const givenWord = line.accept('word') ? line.count() : undefined;
  const type = givenType ?? wordsOf(size, givenWord ?? (size % 4 === 0 ? 4 : 1));
  const address = line.accept('at') ? line.count() : 0;
  const initial = line.accept('=') ? parseContents(line, type) : new Uint8Array();
  const relocations = line.accept('relocations') ? line.list('[]', () => parseRelocation(line)) : [];
  const wordBytes = givenWord ?? elementSize(type);
  return {
    name,
    type,
    size,
    storage,
    readOnly,
    initial,
    relocations,
    address,
    wordBytes,
    ...aligned,
    ...open,
    ...parameter,
    ...line.location(),
  };
}

function wordsOf(size: number, wordBytes: number): DataType {
  const element = typeOfWidth(8 * wordBytes);
  return size === wordBytes ? element : { kind: 'array', element, length: Math.floor(size / wordBytes) };
}

function parseContents(line: Line, type: DataType): Uint8Array {
  if (line.peek()?.kind === 'string') return Uint8Array.from(Buffer.from(line.string(), 'latin1'));
  const size = line.accept('bytes') ? 1 : elementSize(type);
  const element = (): bigint => {
    const { place } = line;
    return bitsOf(line.integer(), 8 * size, place);
  };
  const elements = line.peek()?.kind === 'number' ? [element()] : line.list('[]', element);
  const bytes = new Uint8Array(elements.length * size);
  elements.forEach((bits, position) => writeBytes(bytes, position * size, size, bits));
  return bytes;
}

function parseRelocation(line: Line): MemoryObject['relocations'][number] {
  const offset = line.count();
  line.expect(':');
  return { offset, symbol: line.name('symbol') };
}

function parseParameter(line: Line): { name: string; type: DataType; width: number } {
  return {
    name: line.name('value'),
    ...(line.accept(':') ? parseSizedType(line) : { type: typeOfWidth(32), width: 32 }),
  };
}

function parseHeader(line: Line): Header {
  const name = line.name('symbol');
  const parameters = line.list('()', () => parseParameter(line));
  const result = line.accept(':') ? parseSizedType(line) : { type: typeOfWidth(0), width: 0 };
  const header = {
    name,
    parameters: parameters.map((parameter) => value(parameter.name, parameter.width)),
    resultWidth: result.width,
    signature: line.accept('signature')
      ? parseSignature(line)
      : { parameters: parameters.map(({ name, type }) => ({ name, type })), result: result.type },
    locals: line.accept('locals') ? line.several(() => line.name('symbol')) : [],
    attributes: parseAttributes(line),
    ...line.location(),
  };
  line.expect('{');
  return header;
}

/** A block whose label and left sides are read, and whose instructions are not yet. */
interface Outline {
  readonly name: string;
  readonly parameters: readonly Value[];
  readonly label: Line;
  readonly statements: { readonly line: Line; readonly definition?: Definition }[];
}

function outline(lines: readonly Line[]): Outline[] {
  const blocks: Outline[] = [];
  for (const line of lines) {
    if (line.endsWith(':')) {
      const name = line.label();
      const listed = line.peek()?.text === '(' ? line.list('()', () => parseParameter(line)) : [];
      line.expect(':');
      line.finish();
      blocks.push({ name, parameters: listed.map((p) => value(p.name, p.width)), label: line, statements: [] });
      continue;
    }
    if (blocks.length === 0) blocks.push({ name: 'entry', parameters: [], label: line, statements: [] });
    blocks[blocks.length - 1].statements.push({ line, definition: parseDefinition(line) });
  }
  return blocks;
}

function parseDefinition(line: Line): Definition | undefined {
  if (line.peek()?.kind !== 'value') return undefined;
  const definition = { name: line.name('value'), width: line.accept(':') ? parseSizedType(line).width : undefined };
  line.expect('=');
  return definition;
}

function parseBody(
  lines: Line[],
  header: Header,
  declared: Pick<Scope, 'objects' | 'callees'>,
  places: Places,
): Block[] {
  const outlines = outline(lines);
  const widths = new Map(header.parameters.map(({ name, width }) => [name, width]));
  for (const { parameters, statements } of outlines) {
    for (const { name, width } of parameters) widths.set(name, width);
    for (const { definition } of statements) if (definition?.width) widths.set(definition.name, definition.width);
  }
  const blocks = new Map(outlines.map(({ name, parameters }) => [name, parameters]));
  const scope = { ...declared, blocks, widths, resultWidth: header.resultWidth };
  return outlines.map(({ name, parameters, label, statements }) => {
    const instructions: Instruction[] = [];
    let terminator: Terminator | undefined;
    for (const { line, definition } of statements) {
      if (terminator) throw new InputError(`block '${name}' has already ended`, line.start, 'put a label above');
      const parser = new InstructionParser(line, scope);
      const exit = definition ? undefined : parser.terminator();
      if (exit) terminator = placed({ ...exit, ...line.location(header.location?.file) }, line, places);
      else {
        const instruction = { ...parser.instruction(definition), ...line.location(header.location?.file) };
        const result = resultOf(instruction);
        if (result) widths.set(result.name, result.width);
        else if (definition) throw new InputError(`'${instruction.kind}' has no result`, line.start);
        instructions.push(placed(instruction, line, places));
      }
      line.finish();
    }
    if (!terminator) throw new InputError(`block '${name}' must end with jump, branch, return or trap`, label.start);
    return placed({ name, parameters, instructions, terminator }, label, places);
  });
}
