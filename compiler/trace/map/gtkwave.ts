/** A save file, with which GTKWave opens some waves and shows chosen signals under other names. */
import path from 'node:path';
import type { Variable } from '../format.js';

export interface Row {
  readonly label: string;
  /** As the waves name it, with its range of bits. */
  readonly signal: string;
  readonly notation: Variable['notation'];
}

/** GTKWave's flags for a trace. All are flush right (0x20). */
const FLAGS = { unsigned: '24', signed: '424', hexadecimal: '22', float: '22' };
const [BIT, HEADING] = ['28', '200'];

export function saveFile(groups: ReadonlyMap<string, readonly Row[]>, waves: string | undefined): string {
  const plain = (text: string): string => text.replace(/[{}\p{C}]/gu, '_');
  const lines = [...groups].flatMap(([heading, rows]) => [
    ...(rows.length > 0 ? [`@${HEADING}`, `-${plain(heading)}`] : []),
    ...rows.flatMap(({ label, signal, notation = 'unsigned' }) => [
      `@${/:-?\d+\]$/.test(signal) ? FLAGS[notation] : BIT}`,
      `+{${plain(label)}} ${signal}`,
    ]),
  ]);
  const dump = waves === undefined ? [] : [`[dumpfile] "${path.resolve(waves)}"`];
  return ['[*] Written by hwcc map', ...dump, '[timestart] 0', '[signals_width] 360', ...lines, ''].join('\n');
}
