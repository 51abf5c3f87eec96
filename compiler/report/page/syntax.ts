/** Colours C and Verilog, a line at a time. */
import { memoize } from '../../support/collections.js';
import type { SourceFile } from '../data.js';
import { type Content, element } from './dom.js';

const C_WORDS =
  'break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|return|' +
  'short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while|u?int\\d+_t';
const VERILOG_WORDS =
  'always|assign|begin|else|end|endgenerate|endmodule|for|generate|if|initial|input|module|output|parameter|' +
  'posedge|reg|wire';
const COMMENT = String.raw`\/\/.*|\/\*.*?(?:\*\/|$)`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"`;
const CHARACTER = String.raw`'(?:\\.|[^'\\\n])+'`;

/** The groups of both patterns, in order. */
const CLASSES = ['comment', 'literal', 'keyword'];
const C = new RegExp(
  String.raw`(${COMMENT})|(${STRING}|${CHARACTER}|\b\d[\w.]*)|(^\s*#\s*\w+|\b(?:${C_WORDS})\b)`,
  'g',
);
const VERILOG = new RegExp(String.raw`(${COMMENT})|(${STRING}|\b\d[\w']*)|(\b(?:${VERILOG_WORDS})\b)`, 'g');
/** A generated table may be one line of a megabyte. */
const LONGEST_LINE = 2000;

export function colourVerilog(line: string): Content {
  return colour(line, VERILOG);
}

export function colourC(line: string, startsInComment = false): Content {
  if (!startsInComment) return colour(line, C);
  const end = line.includes('*/') ? line.indexOf('*/') + 2 : line.length;
  return [element('span.comment', line.slice(0, end)), colour(line.slice(end), C)];
}

/** The lines, counted from 0, that start inside a comment. */
export const linesInComments = memoize(({ text = '' }: SourceFile): ReadonlySet<number> => {
  const inside = new Set<number>();
  let line = 0;
  for (const [token] of text.matchAll(new RegExp(String.raw`\n|\/\/.*|\/\*[^]*?\*\/|${STRING}|${CHARACTER}`, 'g')))
    if (token === '\n') line++;
    else for (let breaks = token.split('\n').length - 1; breaks > 0; breaks--) inside.add(++line);
  return inside;
});

function colour(whole: string, pattern: RegExp): Content {
  const line = whole.length > LONGEST_LINE ? `${whole.slice(0, LONGEST_LINE)}…` : whole;
  const parts: Content[] = [];
  let done = 0;
  for (const match of line.matchAll(pattern)) {
    const kind = CLASSES.find((_, group) => match[group + 1]);
    parts.push(line.slice(done, match.index), element(`span.${kind}`, match[0]));
    done = match.index + match[0].length;
  }
  return [parts, line.slice(done)];
}
