/** One run of the command: it shows what a job reports, and turns every way of ending into a message and a status. */
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import type { StepRecord } from '../driver/report.js';
import type { Dump } from '../driver/stages.js';
import { perform } from '../jobs/host.js';
import { failureOf, type JobEvent } from '../jobs/messages.js';
import type { JobName, JobRequest, JobResult } from '../jobs/worker.js';
import type { Diagnostic } from '../support/diagnostics.js';
import { renderDiagnostic } from '../support/render-diagnostic.js';
import { ENDING_SIGNALS, ExitStatus } from './exit-status.js';
import { saveReproducer } from './reproducer.js';
import { describeSteps } from './steps.js';
import { Terminal, usesColour } from './terminal.js';

/** What each job is busy with before the compiler has reported anything, and after it has finished. */
const ACTIVITIES: Readonly<Record<JobName, readonly [string, string]>> = {
  check: ['comparing', ''],
  compile: ['compiling', 'writing'],
  diff: ['comparing', ''],
  load: ['loading', ''],
  map: ['mapping', 'mapping'],
  quotient: ['reducing', ''],
  run: ['running the C', ''],
  simulate: ['running the C and compiling', 'simulating'],
  soc: ['building the firmware', 'running the outside tools'],
  synthesize: ['compiling', 'synthesising'],
};

export class Invocation {
  /** Both sides of each step that was refuted. */
  readonly refutations: Dump[] = [];
  private readonly terminal = new Terminal();
  private readonly filesRead = new Set<string>();
  private readonly linesRead = new Map<string, readonly string[]>();
  private readonly steps: StepRecord[] = [];
  private readonly cancellation = new AbortController();
  private endingSignal?: NodeJS.Signals;

  constructor(private readonly json: boolean) {}

  /** Every file of the user's that has been named or read. */
  get inputs(): string[] {
    return [...this.filesRead];
  }

  noteInputs(files: readonly (string | undefined)[]): void {
    for (const file of files) if (file !== undefined) this.filesRead.add(file);
  }

  async perform<Name extends JobName>(name: Name, request: JobRequest<Name>): Promise<JobResult<Name>> {
    this.noteInputs(request.files);
    this.terminal.showActivity(ACTIVITIES[name][0]);
    try {
      return await perform(name, request, (event) => this.show(event, name), this.cancellation.signal);
    } finally {
      this.terminal.endActivity();
    }
  }

  /** Prints a command's result in the form that the user chose. */
  print(object: object, lines: readonly string[]): void {
    for (const line of this.json ? [JSON.stringify(object, undefined, 2)] : lines) this.terminal.result(line);
  }

  report(diagnostic: Diagnostic): void {
    this.terminal.remark(
      renderDiagnostic(diagnostic, { colour: usesColour(process.stderr), linesRead: this.linesRead }),
    );
  }

  async supervise(command: (invocation: Invocation) => Promise<ExitStatus>): Promise<void> {
    const cancel = (signal: NodeJS.Signals): void => {
      this.endingSignal ??= signal;
      this.cancellation.abort();
    };
    for (const signal of ENDING_SIGNALS) process.on(signal, cancel);
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE' || this.cancellation.signal.aborted) return cancel('SIGPIPE');
      this.cancellation.abort();
      this.report({ severity: 'error', message: `cannot write to standard output: ${error.message}` });
      process.once('exit', () => (process.exitCode = ExitStatus.badInput));
    });

    try {
      process.exitCode = await command(this);
    } catch (error) {
      if (!this.cancellation.signal.aborted) process.exitCode = this.explain(error);
      else if (this.endingSignal) process.exitCode = 128 + constants.signals[this.endingSignal];
    }
    // All is tidy by now. Dying of the signal itself is what tells a shell or Make to stop too.
    for (const signal of ENDING_SIGNALS) process.off(signal, cancel);
    if (this.endingSignal && this.endingSignal !== 'SIGPIPE') process.kill(process.pid, this.endingSignal);
  }

  private show(event: JobEvent, job: JobName): void {
    switch (event.kind) {
      case 'warning':
        return this.report(event.warning);
      case 'file-read':
        return this.noteInputs([event.file]);
      case 'output':
        return this.json ? undefined : this.terminal.programOutput(event.bytes);
      case 'proving':
        return this.terminal.showActivity(`step ${this.steps.length + 1}: proving ${event.pass} of ${event.function}`);
      case 'step':
        this.steps.push(event.step);
        return this.terminal.showActivity(`step ${this.steps.length + 1}: compiling`);
      case 'refuted':
        return void this.refutations.push(...event.dumps);
      case 'compiled':
        if (!this.json) for (const line of describeSteps(this.steps)) this.terminal.remark(line);
        return this.terminal.showActivity(ACTIVITIES[job][1]);
    }
  }

  private explain(error: unknown): ExitStatus {
    if (error instanceof CommanderError) return this.explainUsage(error);
    const failure = failureOf(error);
    switch (failure.kind) {
      case 'input':
        return this.fail('input', failure.diagnostic, ExitStatus.badInput);
      case 'tool':
        return this.fail('tool', { message: failure.message }, ExitStatus.toolFailed);
      case 'budget':
        return this.fail('budget', { message: failure.message }, ExitStatus.undecided);
      case 'fault': {
        const details = failure.stack ?? failure.message;
        if (process.env.HWCC_DEBUG) this.terminal.remark(details);
        const message = `a fault in hwcc: ${failure.message.split('\n')[0].slice(0, 300)}`;
        return this.fail('fault', { message, advice: saveReproducer(details, this.inputs) }, ExitStatus.fault);
      }
    }
  }

  private explainUsage({ code, message: text }: CommanderError): ExitStatus {
    if (code === 'commander.help') return this.fail('input', { message: 'name a command' }, ExitStatus.badInput);
    const [, message, suggestion] = /^(?:error: )?(.*?)(?:\n\(Did (.*)\))?$/s.exec(text) ?? [];
    const advice = suggestion ? `did ${suggestion}` : "'hwcc help COMMAND' lists a command's flags";
    return this.fail('input', { message, advice }, ExitStatus.badInput);
  }

  private fail(kind: string, diagnostic: Omit<Diagnostic, 'severity'>, status: ExitStatus): ExitStatus {
    const { message, location, advice } = diagnostic;
    this.report({ severity: 'error', message, location, advice });
    const place = location && { file: location.file, line: location.line, column: location.column };
    this.print({ error: { kind, message, location: place, advice } }, []);
    return status;
  }
}
