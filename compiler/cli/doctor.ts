import { execa } from 'execa';
import { installCommand, type Tool, TOOLS } from '../support/tools.js';
import { ExitStatus } from './exit-status.js';
import type { Invocation } from './invocation.js';
import { paint } from './terminal.js';
import { version } from './version.js';

interface Finding {
  readonly name: string;
  readonly found: boolean;
  readonly version?: string;
  readonly neededFor: string;
  readonly install?: string;
}

/** A missing tool is an answer and no failure, since `compile` and `run` need none. */
export async function doctorCommand(invocation: Invocation): Promise<ExitStatus> {
  const tools = await Promise.all(TOOLS.map(examine));
  const missing = TOOLS.filter((_, position) => !tools[position].found);
  const packages = [...new Set(missing.flatMap((tool) => tool.packages.split(' ')))].join(' ');
  invocation.print({ hwcc: version(), node: process.versions.node, tools }, [
    `hwcc ${version()} on Node ${process.versions.node}; compile and run need nothing else`,
    ...tools.map(describe),
    missing.length > 0 ? `To get the rest on Debian or Ubuntu: ${installCommand(packages)}` : 'Every tool is there.',
  ]);
  return ExitStatus.done;
}

async function examine({ name, command = name, versionFlag, answer, neededFor, packages }: Tool): Promise<Finding> {
  const { failed, all = '' } = await execa(command, [versionFlag], {
    all: true,
    stdin: 'ignore',
    reject: false,
    timeout: 20_000,
  });
  if (answer?.test(all)) return { name, found: true, neededFor };
  if (failed || answer) return { name, found: false, neededFor, install: installCommand(packages) };
  return { name, found: true, version: /\d+(\.\d+)+/.exec(all)?.[0], neededFor };
}

function describe({ name, found, version = 'found', neededFor }: Finding): string {
  const state = found ? paint('green', version.padEnd(9)) : paint('red', 'missing'.padEnd(9));
  return `  ${name.padEnd(25)}${state} for ${neededFor}`;
}
