/** Runs the real command, as plain JavaScript in a process of its own, in a folder that lasts for one test. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { execa, type ResultPromise } from 'execa';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { takeSnapshot } from '../../scripts/snapshot.js';

export const GCD = `unsigned gcd(unsigned a, unsigned b) {
  while (a != b) {
    if (a > b) a -= b;
    else b -= a;
  }
  return a;
}
`;

type Run = ResultPromise<{ reject: false }>;

/** Gives the folder in which hwcc is installed while the calling file's tests run. */
export function installHwcc(): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-installed-'));
  beforeAll(() => takeSnapshot(folder));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export class Workspace {
  private readonly root = mkdtempSync(path.join(tmpdir(), 'hwcc-test-'));
  private readonly command: string;
  readonly folder = path.join(this.root, 'a project');
  readonly temporaryFolder = path.join(this.root, 'tmp');
  readonly env: Record<string, string | undefined> = {
    TMPDIR: this.temporaryFolder,
    NO_COLOR: undefined,
    FORCE_COLOR: undefined,
    HWCC_DEBUG: undefined,
  };

  constructor(installation: string, files: Readonly<Record<string, string>> = {}) {
    onTestFinished(() => rmSync(this.root, { recursive: true }));
    this.command = path.join(installation, 'compiler/cli/main.js');
    mkdirSync(this.folder);
    mkdirSync(this.temporaryFolder);
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  /** The arguments are split at spaces. */
  hwcc(args: string): Run {
    const words = args.split(' ').filter(Boolean);
    return execa(process.execPath, [this.command, ...words], { cwd: this.folder, env: this.env, reject: false });
  }

  /** Runs a script in which `hwcc` is the command. */
  shell(script: string): Run {
    const env = { ...this.env, NODE: process.execPath, HWCC: this.command };
    return execa('bash', ['-c', `hwcc() { "$NODE" "$HWCC" "$@"; }; ${script}`], {
      cwd: this.folder,
      env,
      reject: false,
    });
  }

  /** Puts a shell script ahead of every real tool. */
  fakeTool(name: string, script: string): void {
    this.write(`bin/${name}`, `#!/bin/sh\n${script}\n`, 0o755);
    this.env.PATH = `${path.join(this.folder, 'bin')}:${process.env.PATH}`;
  }

  write(name: string, text: string, mode?: number): void {
    mkdirSync(path.dirname(path.join(this.folder, name)), { recursive: true });
    writeFileSync(path.join(this.folder, name), text, { mode });
  }

  read(name: string): string {
    return readFileSync(path.join(this.folder, name), 'utf8');
  }

  list(folder = '.'): string[] {
    return readdirSync(path.resolve(this.folder, folder)).sort();
  }
}
